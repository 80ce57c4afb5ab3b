import json

import pytest

from assetmaint.imports.engine import import_path
from assetmaint.imports.export import export_rows
from assetmaint.jobs.models import SiteSettings
from assetmaint.messages import Refused
from assetmaint.network.models import Group, Item, Kind
from planning.models import GroupPlan
from planning.overview import group_standings
from planning.packing import unpack
from planning.records import group_limits
from planning.results import company_json, plans_json, summaries
from tests.planning import small
from tests.planning.reckoning import Thing, cheapest

SOUTH = {
    "networks": "network,group\nF2,South",
    "sections": "network,section,customers\nF2,all,300",
    "items": "network,section,item,kind,failure_rate,rate_year\nF2,all,L1,line,0.2,2020",
}


def test_stored_plan_and_every_point_are_the_cheapest(plan):
    best = cheapest(small.things(), small.FEC_LIMIT, base_fec=small.BASE_FEC)
    assert (plan.status, plan.first_year, plan.cost) == ("optimal", 2021, pytest.approx(best.cost))
    assert small.planned_work(plan) == best.work
    for place, point in enumerate(plan.curve, 1):
        best = cheapest(small.things(), point["limit"] + 1e-6, base_fec=small.BASE_FEC)
        opened = unpack(plan.data).open(place)
        assert (point["cost"], opened.plan.cost) == pytest.approx((best.cost, best.cost))


def test_reference_utility(db, shared_data):
    expected = json.loads((shared_data / "registers/utility.json").read_text())["plan"]
    SiteSettings(curve_points=0).save()
    import_path(shared_data / "registers/utility")
    (plan,) = plans_json(small.nightly(2008))
    assert (plan["group"], plan["status"], "work" in plan) == ("Tapejara", "optimal", False)
    for key in ("cost", "lower_bound", "initial_fec"):
        assert plan[key] == pytest.approx(expected[key], rel=1e-6)


def test_a_year_without_limits_keeps_the_last_rows(records):
    records(limits="group,year,fec,budget\nNorth,2023,,500")
    limits = group_limits(Group.objects.get(), range(2020, 2025))
    assert limits.fec == [None, 0.85, 0.85, None, None]
    assert limits.budget == [None, None, None, 500, 500]


def test_unreachable_limit_is_a_result_and_stops_nothing(records):
    records(**SOUTH, limits="group,year,fec\nNorth,2022,0.1")
    run = small.nightly()
    north, south = plans_json(run)
    assert (north["status"], south["status"], run.status) == ("infeasible", "optimal", "finished")
    assert north["faults"][0]["year"] == 2022 and len(north["curve"]) == 4
    assert "2022" in str(group_standings()[0].decision)
    assert run.log.filter(level="news", step__stage="plans").count() == 1
    again = small.nightly()
    assert again.steps.get(stage="plans", key="North").status == "reused"
    assert "2022" in str(again.log.filter(level="warning", step__key="North").earliest("pk"))


def test_group_that_cannot_be_read_fails_alone(plan, records):
    records(**SOUTH)
    Item.objects.filter(network__name="F2").update(failure_rate=None)
    records(kinds="kind,failure_rate,ageing,corrective_cost\npole,,1,1")
    records(items="network,section,item,kind\nF2,all,P1,pole")
    north, south = plans_json(small.nightly())
    assert (north["status"], south["status"]) == ("optimal", "failed")
    assert "P1" in south["error"]
    assert [(each.group, each.status) for each in group_standings()] == [
        ("South", "failed"),
        ("North", "optimal"),
    ]


def test_only_changed_groups_are_solved_again(records):
    def statuses():
        return dict(small.nightly().steps.filter(stage="plans").values_list("key", "status"))

    records(**SOUTH)
    assert statuses() == {"North": "done", "South": "done"}
    assert statuses() == {"North": "reused", "South": "reused"}
    records(limits="group,year,fec\nSouth,2021,0.25")
    assert statuses() == {"North": "reused", "South": "done"}
    assert GroupPlan.objects.count() == 3
    SiteSettings(curve_points=4, interest=0.05).save()
    assert statuses() == {"North": "done", "South": "done"}


def test_company_curve_picks_the_cheapest_pair_of_points(records):
    records(**SOUTH)
    company = company_json(small.nightly())
    north, south = small.current_plan().curve, small.current_plan("South").curve
    pairs = [((n["fec"] + 3 * s["fec"]) / 4, n["cost"] + s["cost"]) for n in north for s in south]
    assert company["groups"] == ["North", "South"] and len(company["curve"]) == 4
    for point in company["curve"]:
        assert point["cost"] == pytest.approx(
            min(cost for fec, cost in pairs if fec <= point["limit"] + 1e-9)
        )
        first, second = point["points"]
        assert point["cost"] == pytest.approx(north[first - 1]["cost"] + south[second - 1]["cost"])


def test_decisions_use_calendar_years(records):
    records(
        **SOUTH,
        decisions="network,item,year,action,rule\nF2,L1,2022,overhaul,force\nF2,L1,2019,service,force",
    )
    small.nightly()
    line = Thing(
        "L1", 1, 0.2, 1.3, 500, {"service": (1.0, 110), "overhaul": (0.7, 270)}, forced={1: "overhaul"}
    )
    assert small.planned_work(small.current_plan("South")) == cheapest([line], 9).work


def test_exports(records):
    with pytest.raises(Refused):
        export_rows("plan")
    small.nightly()
    header, rows = export_rows("plan")
    work = [dict(zip(header, row, strict=True)) for row in rows]
    best = cheapest(small.things(), small.FEC_LIMIT, base_fec=small.BASE_FEC)
    assert {(row["item"], row["year"] - 2021, row["action"]) for row in work} == best.work
    header, rows = export_rows("curve")
    assert header[:6] == ["group", "point", "limit", "fec", "cost", "lower_bound"]
    assert [row[1] for row in rows] == [1, 2, 3, 4]


def test_the_last_good_plan_never_passes_for_the_plan_of_a_run_that_failed(plan):
    def errors():
        return {
            row[header.index("error")] for header, rows in map(export_rows, ["plan", "curve"]) for row in rows
        }

    assert errors() == {None}
    Kind.objects.update(failure_rate=None)
    run = small.nightly()
    (failed,) = plans_json(run)
    assert (failed["status"], failed["cost"], failed["years"], summaries(run)) == ("failed", None, [], [])
    assert errors() == {failed["error"]}
