from django.core.management import call_command
from django.urls import reverse

from assetmaint.assets.models import Equipment, Family
from assetmaint.jobs.engine import run_now


def home(client):
    return client.get("/").context["report"]


def test_an_empty_site_says_what_to_import_first(admin_client):
    report = home(admin_client)
    assert report.conclusion.startswith("Nothing is recorded yet")
    assert [row[0] for row in report.blocks[0].rows] == ["Families", "Equipment", "Work orders", "Requests"]


def test_records_without_a_run_offer_one(admin_client):
    Equipment.objects.create(tag="A", family=Family.objects.create(code="F", name="Fuse"))
    report = home(admin_client)
    assert reverse("jobs:start") in [button.url for button in report.buttons]
    assert [row[2].value for row in report.blocks[0].rows] == ["Loaded", "Loaded", "Empty", "Empty"]

    run_now("nightly")
    assert home(admin_client).conclusion == "Nothing needs a decision."


def test_the_home_page_lists_the_decisions_of_a_real_register(admin_client, shared_data):
    call_command("import", str(shared_data / "registers/utility"))
    call_command("nightly", "--as-of", "2008-12-31")
    page = admin_client.get("/").content.decode()
    assert "Adopt a cycle of 262 days." in page
    assert "Adopt a cycle of 22,122 days." in page
    assert "105,644" in page
