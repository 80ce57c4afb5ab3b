import pytest
from django.contrib.auth.models import Permission, User
from django.core.files.uploadedfile import SimpleUploadedFile

from assetmaint.work.models import Attachment, lines
from tests.work.records import order, submit

PAGE = b"<svg xmlns='http://www.w3.org/2000/svg'><script>document.title='ran'</script></svg>"


def upload(client, job):
    file = SimpleUploadedFile("relé.svg", PAGE, content_type="image/svg+xml")
    return submit(
        client, job.get_absolute_url(), **{"attachments-TOTAL_FORMS": 1, "attachments-0-file": file}
    )


@pytest.fixture
def attached(unit, client_of):
    upload(client_of("Technician"), order(unit, status="planned"))
    return Attachment.objects.get()


@pytest.mark.parametrize("role", ["Viewer", "Technician"])
def test_an_attachment_is_only_ever_a_download(attached, client_of, role):
    client, url = client_of(role), f"/work/attachments/{attached.pk}/"
    form = client.get(attached.order.get_absolute_url()).text
    assert f'href="{url}"' in form
    assert attached.file.name not in form
    response = client.get(url)
    assert b"".join(response.streaming_content) == PAGE
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"] == "attachment; filename*=utf-8''rel%C3%A9.svg"
    assert response["X-Content-Type-Options"] == "nosniff"
    assert "sandbox" in response["Content-Security-Policy"]
    assert attached.added_by.username == "technician"


def test_others_get_no_attachment(attached, client):
    url = f"/work/attachments/{attached.pk}/"
    assert "login" in client.get(url).url
    user = User.objects.create(username="orders only")
    user.user_permissions.add(Permission.objects.get(codename="view_order"))
    client.force_login(user)
    assert client.get(url).status_code == 403


def test_a_file_too_large_is_refused(unit, client_of, monkeypatch):
    monkeypatch.setattr(lines, "LARGEST_ATTACHMENT_MB", 0)
    assert "may be at most 0 MB" in upload(client_of("Technician"), order(unit, status="planned")).text
    assert not Attachment.objects.exists()


def test_a_lost_file_blocks_nothing(attached, client_of):
    technician = client_of("Technician")
    attached.file.storage.delete(attached.file.name)
    assert technician.get(f"/work/attachments/{attached.pk}/").status_code == 404
    assert submit(technician, attached.order.get_absolute_url(), description="Saved").redirect_chain


def test_deleting_an_attachment_removes_its_file(attached, client_of, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        submit(client_of("Technician"), attached.order.get_absolute_url(), **{"attachments-0-DELETE": "on"})
    assert not attached.file.storage.exists(attached.file.name)
