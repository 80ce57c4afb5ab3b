import io

import openpyxl
import pytest
from django.contrib.auth.models import User
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import translation

from assetmaint.jobs.engine import work_through
from assetmaint.jobs.models import Run
from assetmaint.network.models import Item
from assetmaint.work.models import Order
from planning.approvals import approve
from planning.forms import WhatIfForm
from planning.models import Action, Approval, Decision, GroupPlan
from planning.releases import release_year
from planning.reports.diagram import lay_out
from tests.planning import small
from tests.planning.reckoning import cheapest

MARKUP = "<img src=x onerror=1>"


@pytest.fixture
def site(client, manager):
    client.force_login(manager)
    return client


def block(response, title):
    return next(each for each in response.context["blocks"] if each.title == title)


def more_groups(records, names):
    records(
        networks="\n".join(["network,group", *(f"{name},{name}" for name in names)]),
        sections="\n".join(["network,section,customers", *(f"{name},{name},10" for name in names)]),
        items="\n".join(["network,section,item,kind", *(f"{name},{name},{name},line" for name in names)]),
    )
    small.nightly()


def test_empty_site_says_what_to_import(site):
    assert "no plans yet" in site.get("/plans/").text


def test_manager_goes_from_a_point_of_the_curve_to_orders(site, plan):
    page = site.get(reverse("planning:group", args=[plan.group_id]))
    limit, curve, *_ = block(page, "Cost against FEC").traces
    assert limit["x"] == [small.FEC_LIMIT] * 2

    page = site.get(curve["links"][0])
    button = page.context["report"].buttons[0]
    page = site.post(button.url, button.fields, follow=True)
    assert Approval.objects.get().cost == pytest.approx(curve["y"][0])

    page = site.post(block(page, "Years to release").rows[0][1].url, follow=True)
    assert "2021 is released, with 3 work orders." in page.text
    assert all(order.number in page.text for order in Order.objects.all())
    assert block(site.get(plan.get_absolute_url()), "Changes from the approved plan").rows


def test_point_above_the_limit_says_so(site, plan):
    assert "breaks the limit in" in site.get(plan.get_absolute_url(), {"point": 4}).text
    assert "breaks the limit in" not in site.get(plan.get_absolute_url()).text


def test_diagram_shares_and_work(site, plan):
    page = site.get(plan.get_absolute_url(), {"point": 1, "year": 2021})
    boxes = {box["name"]: box for box in block(page, "Sections of F1").context["boxes"]}
    # With every item's strongest action, the FEC of 0.44 is 0.05 + 0.21, 0.24 x 0.5 and 0.2 x 0.3.
    assert {name: box["share"] for name, box in boxes.items()} == {
        "trunk": "59.1%",
        "left": "27.3%",
        "right": "13.6%",
    }
    assert "2021: 1 × trim" in boxes["right"]["tip"]


def test_layout_keeps_the_heaviest_branches_connected():
    parents = {"head": "", "a": "head", "b": "head", "b1": "b", "c": "head"}
    places = lay_out(parents, {"head": 0, "a": 2, "b": 0, "b1": 5, "c": 1}, most=4)
    assert [(p.section, p.depth, p.row) for p in places] == [
        ("head", 0, 0),
        ("b", 1, 0),
        ("b1", 2, 0),
        ("a", 1, 1),
    ]


def test_what_if_leaves_the_nightly_plan_alone(site, plan):
    url = reverse("planning:what-if", args=[plan.group_id])
    site.post(url, {"fec": "-; 0.6", "years": 4, "interest": 0.05})
    run = work_through(Run.objects.get(kind="what-if"))
    page = site.get(run.params["next"], follow=True)
    best = cheapest(small.things(), [9, 0.6, 0.6, 0.6], 4, 0.05, small.BASE_FEC)
    assert GroupPlan.objects.get(run=run).cost == pytest.approx(best.cost)
    assert "This is a what-if plan" in page.text and "Recent what-if plans" in site.get("/plans/").text
    assert small.current_plan() == plan


def test_composed_what_if_draws_both_curves(site, plan):
    url = reverse("planning:what-if", args=[plan.group_id])
    form = {"fec": "0.7", "years": 3, "interest": 0.1, "compose": "on"}
    assert "one FEC limit" in site.post(url, form | {"dec": "3"}).text
    site.post(url, form)
    page = site.get(work_through(Run.objects.get(kind="what-if")).params["next"], follow=True)
    assert "Composed from the networks' curves" in [t["name"] for t in block(page, "Cost against FEC").traces]


@pytest.mark.parametrize(
    ("language", "typed", "read"),
    [
        ("en", "150,000.5; 2", [150000.5, 2]),
        ("pt-br", "150.000; 2,05; 0.285", [150000, 2.05, 0.285]),
        ("en", "2,05", [2.05]),
        ("en", "1;;2", "refused"),
        ("en", "nan", "refused"),
        ("en", "-3", "refused"),
    ],
)
def test_limits_are_read_the_readers_way(language, typed, read):
    with translation.override(language):
        form = WhatIfForm({"budget": typed, "years": "3", "interest": "0"})
        assert (form.cleaned_data["budget"] if form.is_valid() else "refused") == read


def test_limit_out_of_reach_and_failed_group(site, records):
    records(limits="group,year,fec\nNorth,2021,0.1", kinds="kind,ageing,corrective_cost\npole,1,1")
    records(
        networks="network\nF2",
        sections="network,section,customers\nF2,all,5",
        items="network,section,item,kind\nF2,all,P1,pole",
    )
    small.nightly()
    assert "2 of 2 groups" in site.get("/plans/").text
    page = site.get(small.current_plan().get_absolute_url())
    assert "nearest value" in page.text and "Approve this plan" not in page.text
    failed = Item.objects.get(name="P1").network.group_id
    assert "has no failure rate" in site.get(reverse("planning:group", args=[failed])).text


def test_every_page_keeps_text_as_text_and_downloads(site, records, manager):
    more_groups(records, [MARKUP])
    plan = small.current_plan(MARKUP)
    approval = approve(plan, manager, point=1)
    release_year(approval, 2021, manager)
    company = reverse("planning:company-point", args=[1])
    for url in ("/plans/", company, plan.get_absolute_url(), approval.get_absolute_url()):
        for language in ("en", "pt-br"):
            page = site.get(url, headers={"accept-language": language})
            assert "&lt;img" in page.text and MARKUP not in page.text
        book = openpyxl.load_workbook(io.BytesIO(site.get(url, {"download": "xlsx"}).content))
        assert any(MARKUP in row for sheet in book for row in sheet.values)


def test_bad_addresses(site, plan):
    for point in ("5", "-1", "x", "²", "9" * 5000):
        assert site.get(plan.get_absolute_url(), {"point": point}).status_code == 404
    assert site.get(plan.get_absolute_url(), {"network": "gone", "year": "x"}).status_code == 200
    assert site.get(reverse("planning:company-point", args=[99])).status_code == 404


def test_only_managers_approve_and_release(client, plan, manager, user_with):
    approval = approve(plan, manager, point=1)
    client.force_login(user_with("Planner"))
    assert "Release 2021" not in client.get(approval.get_absolute_url()).text
    assert client.post(reverse("planning:approve", args=[plan.pk])).status_code == 403
    assert client.post(reverse("planning:release", args=[approval.pk, 2021])).status_code == 403
    client.force_login(user_with("Viewer"))
    assert client.post(reverse("planning:what-if", args=[plan.group_id])).status_code == 403


def test_queries_do_not_grow_with_the_groups(site, records, manager):
    def queries():
        for plan in GroupPlan.objects.current():
            release_year(approve(plan, manager, point=1), 2021, manager)
        with CaptureQueriesContext(connection) as captured:
            site.get("/plans/")
        return len(captured)

    more_groups(records, ["A"])
    few = queries()
    more_groups(records, list("BCDE"))
    assert queries() == few


def test_admin(client, plan, manager):
    approval = approve(plan, manager)
    client.force_login(User.objects.create_superuser("root"))
    entry = {"item": Item.objects.get(name="L1").pk, "year": 2021, "rule": "force"}
    add = reverse("admin:planning_decision_add")

    def decide(action):
        return client.post(
            add, entry | {"action": Action.objects.exclude(kind__name="transformer").get(action=action).pk}
        )

    assert "item&#x27;s kind" in decide("trim").text
    assert decide("service").status_code == 302
    assert "already forced" in decide("overhaul").text
    assert Decision.objects.count() == 1
    for model in ("action", "limit", "decision", "approval"):
        assert client.get(reverse(f"admin:planning_{model}_changelist"), {"q": "o"}).status_code == 200
    assert (
        client.get(reverse("admin:planning_approval_change", args=[approval.pk])).url
        == approval.get_absolute_url()
    )
    assert client.post(reverse("admin:planning_approval_delete", args=[approval.pk])).status_code == 403
