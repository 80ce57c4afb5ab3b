"""Every page, as every role and as a stranger, on a site where every name looks like markup and a formula."""

import csv
import io
import json
import re

import openpyxl
import pytest
from django.contrib import admin
from django.contrib.auth.models import Group, User
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from assetmaint.assets.models import Equipment
from assetmaint.imports.engine import import_path
from assetmaint.imports.models import Upload
from assetmaint.imports.uploads import receive
from assetmaint.jobs.engine import run_now, work_through
from assetmaint.jobs.models import SiteSettings
from assetmaint.pages.records import RecordAdmin
from assetmaint.portal.example import Size, generate
from assetmaint.portal.roles import ROLES
from assetmaint.work import services
from assetmaint.work.models import Material, Request, TaskType, Technician, Tool
from planning.approvals import approve
from planning.releases import release_year
from planning.results import latest_plans
from tests.site.crawler import crawl, sort_of

pytestmark = pytest.mark.django_db

MARKUP = '<u>"x"</u>'
TYPED = f"=1+1{MARKUP}"
NAMES = {
    *("code", "name", "family", "specialty", "specification", "location", "supplier", "tag", "equipment"),
    *("parent", "number", "request", "crew", "description", "priority", "serial"),
    *("group", "network", "section", "item", "action"),
}
OPEN_TO_STRANGERS = {"admin:login", "jobs:health", "set_language", "api:docs", "api:schema"}
WIZARD = {f"imports:{step}" for step in ("upload", "sheets", "columns", "values", "refused")}


def load_example(folder):
    size = Size(records=0.03, groups=1, feeders_per_group=2, items_per_feeder=10)
    for name, table in generate(size).items():
        typed = NAMES | ({"kind"} if name != "orders" else set())
        for column in typed & set(table.columns):
            table[column] = [f"{TYPED}{key}" if key and key == key else "" for key in table[column]]
        table.to_csv(folder / f"{name}.csv", index=False)
    import_path(folder)


def do_some_work(user):
    plan = latest_plans().get()
    release_year(approve(plan, user), plan.first_year, user)
    request = Request.objects.create(
        equipment=Equipment.objects.filter(retired=None).first(), description=TYPED
    )
    order = services.raise_order(request, task_type=TaskType.objects.create(name=TYPED, procedure=TYPED))
    order.labour.create(technician=Technician.objects.create(name=TYPED), hours=1)
    order.materials.create(material=Material.objects.create(name=TYPED, unit=TYPED), quantity=1)
    order.tools.create(tool=Tool.objects.create(name=TYPED), hours=1)
    order.attachments.create(file=ContentFile(b"notes", name="notes.txt"), name=TYPED)
    return order


def upload_files(user):
    """Leaves an upload at each step of the wizard."""
    rows = f"{TYPED}1;{TYPED};{TYPED};25/01/2020;10,5\n{TYPED}2;{TYPED};{TYPED};26/01/2020;{TYPED}\n"
    mapped = f"number;equipment;kind;started;cost\n{rows}3;A;corrective;27/01/2020;1,5\n"
    ambiguous = "number;kind;started\n4;corrective;01/02/2020\n"
    for name, text, options in [
        ("=1+1<u>.csv", f"{TYPED};b;c;d;e\n{rows}", {"preview": True}),
        ("orders.csv", ambiguous, {"preview": True}),
        ("orders.csv", mapped, {"preview": True}),
        ("orders.csv", mapped, {"preview": False}),
        ("orders.csv", mapped, {"preview": False, "skip_bad_rows": True}),
    ]:
        work_through(receive(SimpleUploadedFile(name, text.encode()), user, {}, **options).run)


def upload_pages():
    return [upload.get_absolute_url() for upload in Upload.objects.all()]


def client_of(user):
    client = Client()
    client.force_login(user)
    return client


@pytest.fixture(scope="module")
def short_lists():
    """Drawing a list's rows is most of what a crawl costs."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(RecordAdmin, "list_per_page", 3)
        yield


@pytest.fixture(scope="module")
def site(django_db_setup, django_db_blocker, tmp_path_factory, short_lists):
    """The crawl of someone who may see everything. The records stay until the module's last test."""
    with django_db_blocker.unblock():
        held = transaction.atomic()
        held.__enter__()
    try:
        with django_db_blocker.unblock():
            owner = User.objects.create_superuser("owner", first_name=TYPED)
            SiteSettings(curve_points=3).save()
            load_example(tmp_path_factory.mktemp("tables"))
            assert not run_now("nightly").steps.filter(status="failed").exists()
            upload_files(owner)
            found = crawl(client_of(owner), "/", do_some_work(owner).get_absolute_url(), *upload_pages())
        yield found
    finally:
        with django_db_blocker.unblock():
            transaction.set_rollback(True)
            held.__exit__(None, None, None)


def broken(found):
    return {
        (url, response.status_code, found.found_on.get(url))
        for url, response in found.responses.items()
        if response.status_code not in (200, 302)
    }


def test_the_crawl_reaches_every_report_and_list_and_nothing_elsewhere(site):
    lists = {
        f"admin:{page.opts.app_label}_{page.opts.model_name}_changelist"
        for page in admin.site._registry.values()
        if getattr(page, "in_menu", True)
    }
    reports = {
        *(
            "reliability:cycles",
            "reliability:family",
            "planning:plans",
            "planning:group",
            "planning:approval",
        ),
        *("vegetation:overview", "vegetation:feeder", "jobs:runs", "jobs:run", "imports:home", "imports:csv"),
        *("work:report", "work:quality", "work:equipment", "work:print", "work:attachment"),
    }
    assert (lists | reports | WIZARD) - site.views == set()
    assert {upload.state for upload in Upload.objects.all()} == set(Upload.Status) - {
        "previewing",
        "importing",
    }
    assert broken(site) == set()
    assert site.elsewhere == set()


def admin_verdict(user, url):
    """Whether the user's permissions allow one of the admin's own pages; None for any other page."""
    name = re.fullmatch(r"admin:([a-z]+)_([a-z]+)_(changelist|change|history|add|delete)", sort_of(url)[0])
    if not name or name[2] == "token":  # everyone keeps their own tokens
        return None
    return user.has_perm(f"{name[1]}.{name[3] if name[3] in ('add', 'delete') else 'view'}_{name[2]}")


@pytest.mark.parametrize("role", ROLES)
def test_a_role_is_offered_only_what_it_may_open_and_refused_the_rest(site, role):
    user = User.objects.create_user(role)
    user.groups.add(Group.objects.get(name=role))
    client = client_of(user)
    uploads = user.has_perm("imports.add_upload")
    own = crawl(client, "/", *(upload_pages() if uploads else []), every_filter=False)
    assert broken(own) == set()
    assert {"reliability:family", "planning:group", "work:equipment", "work:quality"} <= own.views
    assert WIZARD & own.views == (WIZARD if uploads else set())

    for url in site.responses:
        if admin_verdict(user, url) is False or (sort_of(url)[0] in WIZARD and not uploads):
            assert client.get(url, follow=True).status_code == 403, url
    withheld = {view: url for view, url in site.posts.items() if view not in own.posts}
    decisions = {"reliability:adopt", "planning:release"}
    assert decisions <= site.posts.keys()
    assert (role == "Manager") == decisions.isdisjoint(withheld)
    for view, url in withheld.items():
        if not view.startswith("admin:"):  # there, a list refuses the action and not the address
            assert client.post(url).status_code == 403, url


def every_address(patterns, prefix="/"):
    """Each route of the site, linked or not, with 1 for every number and name."""
    for pattern in patterns:
        route = re.sub(r"\(\?P<[^)]*\)|<[^>]*>", "1", str(pattern.pattern)).strip("^$")
        if isinstance(pattern, URLResolver):
            yield from every_address(pattern.url_patterns, prefix + route)
        elif pattern.name:
            yield prefix + route


def test_a_stranger_gets_only_the_log_in(site, client):
    for url in {*site.responses, *every_address(get_resolver().url_patterns)}:
        if resolve(url.partition("?")[0]).view_name not in OPEN_TO_STRANGERS:
            for response in (client.get(url), client.post(url)):
                to_log_in = response.status_code == 302 and response.url.startswith("/admin/")
                assert to_log_in or response.status_code == 401, (url, response.status_code)


def served(site, content_type):
    found = {
        url: each for url, each in site.responses.items() if content_type in each.get("Content-Type", "")
    }
    assert found
    return found.items()


def test_typed_text_stays_text_in_pages_and_chart_labels(site):
    pages = dict(served(site, "text/html"))
    assert [url for url, page in pages.items() if "<u>" in page.text] == []
    assert sum("&lt;u&gt;" in page.text for page in pages.values()) > 30
    labels = json.dumps(site.charts)
    assert "<u>" not in labels
    assert "&lt;u&gt;" in labels


def test_typed_text_stays_text_in_workbooks_and_csv_files(site):
    cells = [
        cell
        for _, response in served(site, "spreadsheetml")
        for sheet in openpyxl.load_workbook(io.BytesIO(response.getvalue()))
        for row in sheet.iter_rows()
        for cell in row
    ]
    assert [cell.value for cell in cells if cell.data_type == "f"] == []
    assert any(str(cell.value).startswith(TYPED) for cell in cells)
    values = [
        value
        for _, response in served(site, "text/csv")
        for row in csv.reader(io.StringIO(response.getvalue().decode("utf-8-sig")))
        for value in row
    ]
    assert not any(value.startswith("=") for value in values)
    assert any(TYPED in value for value in values)
