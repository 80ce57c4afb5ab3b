from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from assetmaint.assets.models import Equipment, Family
from assetmaint.jobs.engine import work_through
from assetmaint.jobs.models import Run
from assetmaint.work.models import Order
from reliability.results import latest_fits
from tests.reliability.families import START, day, fit_everything, store_family
from tests.reliability.simulation import SCENARIOS

pytestmark = pytest.mark.django_db


@pytest.fixture
def manager(client, user_in):
    client.force_login(user_in("Manager"))
    return client


def text(client, url):
    response = client.get(url, follow=True)
    assert response.status_code == 200
    return response.content.decode()


def test_before_any_run_the_pages_say_what_to_do(manager, family):
    assert "run the nightly job" in text(manager, "/cycles/")
    assert "not been fitted yet" in text(manager, f"/cycles/{family.pk}/")


def test_every_kind_of_result_has_a_page_and_a_workbook(manager):
    steady = replace(SCENARIOS[0], shape=1.0)
    expected = {
        store_family("A", name="<b>bold</b>"): "and save about",
        store_family("B", SCENARIOS[1], current_cycle_days=None): "Mean cumulative failures",
        store_family("C", SCENARIOS[2], pinned_distribution="lognormal"): "Kaplan-Meier",
        store_family("D", steady, preventive_cost=None): "No wear-out is shown",
        store_family("E", corrective_cost=1): "Run this equipment to failure",
        store_family("F", replace(steady, units=3)): "Insufficient data",
        Family.objects.create(code="G", name="Empty"): "Insufficient data",
    }
    tied = Family.objects.create(code="H", name="Tied", repair="replaced", records_start=START)
    for number in range(10):
        Equipment.objects.create(tag=f"H{number}", family=tied, commissioned=START)
        Order.objects.create(equipment_tag=f"H{number}", kind="corrective", started=day(9))
    expected[tied] = "every failure is at the longest time"
    fit_everything()
    for url, phrase in {
        "/cycles/": "a year to save",
        **{f"/cycles/{f.pk}/": p for f, p in expected.items()},
    }.items():
        page = text(manager, url)
        assert phrase in page, url
        assert "<b>bold" not in page
        assert manager.get(url, {"download": "xlsx"}).content.startswith(b"PK")


def test_a_fit_opens_its_orders_and_its_spells(manager, family):
    fit_everything()
    fit = latest_fits().get()
    newest = Order.objects.filter(kind="preventive").latest("pk")
    assert newest.number in text(manager, reverse("reliability:orders", args=[fit.pk, "preventive_used"]))
    assert len(text(manager, reverse("reliability:spells", args=[fit.pk])).splitlines()) == fit.spells + 1
    assert manager.get(reverse("reliability:orders", args=[fit.pk, "lost"])).status_code == 404


def test_the_form_queues_a_trial_that_cannot_be_adopted(manager, family):
    fit_everything()
    url = f"/cycles/{family.pk}/"
    assert "must be more than zero" in manager.post(url, {"corrective_cost": -1}).content.decode()
    response = manager.post(url, {"corrective_cost": 9000, "until": "2020-01-01"})
    run = Run.objects.get(kind="refit")
    assert response.url == manager.get(run.params["next"]).url == run.get_absolute_url()
    page = text(manager, work_through(run).params["next"])
    assert all(phrase in page for phrase in ("This is a trial", "45 to 1", 'value="2020-01-01"'))
    assert "Adopt this cycle" not in page


def test_a_manager_adopts_from_the_page(manager, family):
    fit_everything()
    url = reverse("reliability:adopt", args=[latest_fits().get().pk])
    assert url in text(manager, f"/cycles/{family.pk}/")
    assert manager.get(url).status_code == 405
    page = manager.post(url, follow=True).content.decode()
    assert "follows the recommended cycle" in page
    assert "Adopted cycles" in page


def test_a_viewer_reads_but_neither_refits_nor_adopts(client, user_in, family):
    fit_everything()
    client.force_login(user_in("Viewer"))
    url, adopt = f"/cycles/{family.pk}/", reverse("reliability:adopt", args=[latest_fits().get().pk])
    assert adopt not in text(client, url)
    assert (client.post(url).status_code, client.post(adopt).status_code) == (403, 403)


def test_the_equipment_page_shows_its_risk(manager, family):
    fit_everything()
    risk = latest_fits().get().risks.exclude(failure_chance=None).first()
    assert f"{risk.failure_chance:.1%}" in text(manager, reverse("work:equipment", args=[risk.equipment_id]))


def test_queries_do_not_grow_with_the_records(manager):
    def queries(family):
        fit_everything()
        with CaptureQueriesContext(connection) as captured:
            text(manager, "/cycles/")
            text(manager, f"/cycles/{family.pk}/")
        return len(captured)

    assert queries(store_family("A")) == queries(store_family("B", replace(SCENARIOS[0], units=200)))
