import pytest

from assetmaint.network.models import Item
from tests.planning import small

HEADER = "number,kind,status,finished,network,item,action,plan_year"


def rates_after(records, orders, year=2022):
    if orders:
        records(
            orders="\n".join([HEADER, *(f"W{place},preventive,{row}" for place, row in enumerate(orders))])
        )
    small.nightly(year)
    return {item: rate for item, (rate, _) in small.starting_rates(small.current_plan()).items()}


@pytest.mark.parametrize(
    ("orders", "line"),
    [
        pytest.param([], 0.3 * 1.3 * 1.3, id="ageing"),
        pytest.param(["done,2021-05-01,F1,L1,overhaul,2021"], 0.3 * 0.7 * 1.3, id="finished"),
        pytest.param(["done,2021-05-01,F1,L1,overhaul,"], 0.3 * 0.7 * 1.3, id="unplanned"),
        pytest.param(["done,,F1,L1,overhaul,2021"], 0.3 * 0.7 * 1.3, id="undated"),
        pytest.param(["done,2020-05-01,F1,L1,overhaul,2020"], 0.3 * 1.3 * 1.3, id="in the rate's own year"),
        pytest.param(["done,2020-12-20,F1,L1,overhaul,2021"], 0.3 * 0.7 * 1.3, id="finished early"),
        pytest.param(["cancelled,,F1,L1,overhaul,2022"], 0.3 * 1.3 * 1.3, id="cancelled"),
        pytest.param(["planned,,F1,L1,overhaul,2022"], 0.3 * 1.3 * 0.7, id="open in year 0"),
        pytest.param(["planned,,F1,L1,overhaul,2021"], 0.3 * 1.3 * 1.3, id="left open from earlier"),
        pytest.param(["done,2023-02-01,F1,L1,overhaul,"], 0.3 * 1.3 * 1.3, id="after the as-of date"),
        pytest.param(["done,2021-05-01,F1,L1,paint,2021"], 0.3 * 1.3 * 1.3, id="unknown action"),
        pytest.param(
            ["done,2022-02-01,F1,L1,service,2021", "done,2022-05-01,F1,L1,overhaul,2022"],
            0.3 * 1.3 * 0.7,
            id="late work and the year's own",
        ),
    ],
)
def test_a_rate_moves_by_each_years_work_or_by_ageing(records, orders, line):
    assert rates_after(records, orders) == pytest.approx({"L1": line, "T1": 0.4 * 1.2**2, "V1": 0.2 * 5})


def test_a_rate_never_moves_back(records):
    Item.objects.update(rate_year=2030)
    rates = rates_after(records, ["done,2021-05-01,F1,L1,overhaul,2021"])
    assert rates == pytest.approx({"L1": 0.3, "T1": 0.4, "V1": 0.6})


def test_the_last_trim_sets_the_age(records):
    trims = ["done,2021-05-01,F1,V1,trim,2021", "done,2022-05-01,F1,V1,trim,2022"]
    assert rates_after(records, trims, 2024)["V1"] == pytest.approx(0.2 * 3)


def test_orders_that_do_not_count_are_reported(records):
    rates_after(records, ["planned,,F1,L1,overhaul,2021", "done,2021-05-01,F1,gone,overhaul,2021"])
    overdue, unknown = small.current_plan().summary["notes"]
    assert "still not finished" in overdue and "gone" in unknown


def test_an_open_order_with_no_plan_year_is_reported(records):
    assert rates_after(records, ["planned,,F1,L1,overhaul,"])["L1"] == pytest.approx(0.3 * 1.3 * 1.3)
    (note,) = small.current_plan().summary["notes"]
    assert "no plan year" in note


def test_equipment_without_a_fit_falls_back_on_the_kind(records):
    records(
        families="code,name\nLN,Lines",
        equipment="tag,family\nE1,LN",
        items="network,section,item,kind,equipment\nF1,trunk,L1,line,E1",
    )
    small.nightly(stages=None)
    plan = small.current_plan()
    assert small.starting_rates(plan)["L1"] == (pytest.approx(0.3), "kind")
    assert "no fit" in plan.summary["notes"][0]
