import pytest

from assetmaint.assets.models import Equipment
from assetmaint.jobs.engine import run_now
from assetmaint.work.audit import audit_json
from assetmaint.work.models import RepeatedOrder, Request
from assetmaint.work.quality import CHECKS, REGIONS
from tests.work.records import at, order

FINDINGS = {
    "orders_with_unknown_tag": {"ghost"},
    "orders_with_unknown_request": {"orphan"},
    "requests_with_unknown_tag": {"R-ghost"},
    "repeated_orders": {"again", "and-again"},
    "repeated_requests": {"R-again"},
    "shared_serials": {"OLD", "TWIN"},
    "outside_life": {"early", "late"},
    "finished_before_start": {"backwards"},
    "undated": {"undated"},
    "missing_cost": {"free"},
    "negative_cost": {"credit"},
    "unknown_age": {"TWIN"},
}


def audit():
    return run_now("nightly", params={"stages": ["audit"]})


@pytest.fixture
def messy(family):
    old = Equipment.objects.create(
        tag="OLD", family=family, serial="S", installed=at("2010-01-01"), retired=at("2020-01-01")
    )
    Equipment.objects.create(tag="TWIN", family=family, serial="S")
    for number, tag in (("R-last", "OLD"), ("R-again", "OLD"), ("R-ghost", "GHOST")):
        Request.objects.create(number=number, equipment_tag=tag, opened=at("2020-01-01"))
    for number, fields in {
        "first": {},
        "again": {},
        "and-again": {},
        "cancelled-twin": {"status": "cancelled"},
        "other-job": {"description": "Another job that day"},
        "ghost": {"equipment_tag": "GHOST"},
        "orphan": {"request_number": "R-404", "started": "2015-02-01"},
        "early": {"started": "2009-12-31"},
        "late": {"started": "2020-01-02"},
        "last-repair": {"started": "2020-01-03", "request_number": "R-last"},
        "backwards": {"started": "2016-01-02", "finished": "2016-01-01"},
        "undated": {"started": None},
        "free": {"cost": None},
        "credit": {"cost": -5},
    }.items():
        order(number=number, **{"equipment_tag": old.tag, "started": "2015-01-01", "cost": 10, **fields})


def test_each_count_opens_exactly_its_records(messy, client_of):
    counts, viewer = audit_json(audit()), client_of("Viewer")
    assert counts["checks"] == {key: len(records) for key, records in FINDINGS.items()}
    report = viewer.get("/quality/").text
    assert "92.9% of the 14 orders are linked to equipment" in report
    for selection in [*REGIONS, *CHECKS]:
        assert f'href="{selection.url}"' in report
        listed = {str(record) for record in viewer.get(selection.url).context["cl"].result_list}
        assert len(listed) == (counts["regions"] | counts["checks"])[selection.key]
        assert listed == FINDINGS.get(selection.key, listed)


def test_the_report_says_when_it_is_behind_the_records(messy, client_of):
    viewer = client_of("Viewer")
    assert "has not run yet" in viewer.get("/quality/").text
    audit()
    assert not viewer.get("/quality/").context["report"].changed_since
    order()
    assert viewer.get("/quality/").context["report"].changed_since


def test_old_lists_of_repeats_do_not_pile_up(messy):
    for _ in range(4):
        audit()
    assert RepeatedOrder.objects.count() == 2 * len(FINDINGS["repeated_orders"])
