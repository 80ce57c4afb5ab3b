import pytest
from django.contrib.auth.models import Group, User
from django.core.files.uploadedfile import SimpleUploadedFile

from assetmaint.imports.models import Upload
from assetmaint.jobs.engine import work_through
from assetmaint.jobs.models import Run


class Visitor:
    """A user at the import pages, with a worker that does each queued run while they wait."""

    def __init__(self, client, role):
        self.user = User.objects.create(username=role)
        self.user.groups.add(Group.objects.get(name=role))
        self.client = client
        client.force_login(self.user)

    def open(self, address):
        for run in Run.objects.filter(status__in=Run.ACTIVE):
            work_through(run)
        self.page = self.client.get(address, follow=True)
        assert self.page.status_code == 200
        self.address = self.page.request["PATH_INFO"]
        return self.page.text

    def post(self, address, fields):
        response = self.client.post(address, fields, headers={"Referer": self.address})
        if response.status_code == 302:
            return self.open(response.url)
        assert response.status_code == 200
        self.page = response
        return response.text

    def upload(self, name, content, mapping=""):
        self.open("/imports/")
        file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
        return self.post("/imports/", {"file": file, "mapping": mapping})

    def submit(self, choices=None):
        """Send the step's form as it is shown, but for these fields. A header is chosen by its name."""
        form = self.page.context["blocks"][0].context["form"]
        fields = {field.name: field.value() or "" for field in form}
        for name, choice in (choices or {}).items():
            field = form[name] if name in fields else next(field for field in form if field.label == name)
            offered = getattr(field.field, "choices", ())
            headers = {
                str(label).partition("  ·  ")[0]: value for value, label in offered if "·" in str(label)
            }
            fields[field.name] = headers.get(choice, choice)
        return self.post(self.address, fields)

    def confirm(self, **fields):
        return self.post(self.address, {"preview": Upload.objects.first().run_id, **fields})

    def download(self, address):
        response = self.client.get(address)
        assert response.status_code == 200
        return b"".join(response.streaming_content)


@pytest.fixture
def visitor_as(client, db):
    return lambda role: Visitor(client, role)


@pytest.fixture
def planner(visitor_as):
    return visitor_as("Planner")
