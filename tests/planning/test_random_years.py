"""Random work over several years, through the commands, against rates moved by a plain loop."""

import csv
import io
import json
import random

import pytest
from django.core.management import call_command

from tests.planning import small
from tests.planning.reckoning import Thing, cheapest

ACTIONS = {"L1": ["service", "overhaul"], "T1": ["overhaul"], "V1": ["trim"]}
YEARS = range(2019, 2027)


def command(*arguments):
    output = io.StringIO()
    call_command(*arguments, stdout=output, stderr=io.StringIO())
    return output.getvalue()


def order_row(item, year, action, status):
    finished = f"{year}-06-15" if status == "done" else ""
    return f"{item}-{year},preventive,{status},{finished},F1,{item},{action},{year}"


def moved(thing, rate_year, orders, year_0):
    """The item as it stands in year 0, with its released work forced."""
    work = {
        year: action
        for item, year, action, status in orders
        if item == thing.name and (status == "done" or (status != "cancelled" and year >= year_0))
    }
    for year in range(rate_year + 1, year_0 + 1):
        thing.rate = thing.rates([work.get(year)])[0]
        thing.age = thing.age and (1 if year in work else thing.age + 1)
    forced = {year - year_0 - 1: action for year, action in work.items() if year_0 < year <= year_0 + 3}
    return Thing(**vars(thing) | {"forced": forced})


@pytest.mark.parametrize("seed", range(3))
def test_rates_limits_and_released_work_in_any_order_of_years(records, seed):
    dice = random.Random(seed)
    rate_years = [dice.randint(2018, 2023) for _ in ACTIONS]
    orders = [
        (item, year, dice.choice(actions), dice.choice(["done", "done", "planned", "open", "cancelled"]))
        for item, actions in ACTIONS.items()
        for year in dice.sample(YEARS, 4)
    ]
    limits = {2021: 3.0, 2023: dice.uniform(0.8, 1.4), 2026: dice.uniform(0.8, 1.4)}
    records(
        items="network,section,item,kind,quantity,failure_rate,rate_year,years_since_trim\n"
        "F1,trunk,L1,line,3,,{},\nF1,left,T1,transformer,1,0.4,{},\nF1,right,V1,trees,2,,{},3".format(
            *rate_years
        ),
        orders="number,kind,status,finished,network,item,action,plan_year\n"
        + "\n".join(order_row(*order) for order in orders),
        limits="group,year,fec\n" + "\n".join(f"North,{year},{fec}" for year, fec in limits.items()),
    )
    for year_0 in dice.sample(range(2020, 2026), 3):
        things = [moved(*pair, orders, year_0) for pair in zip(small.things(), rate_years, strict=True)]
        fec = [limits[max(row for row in limits if row <= year_0 + ahead)] for ahead in (1, 2, 3)]
        (plan,) = json.loads(command("nightly", "--as-of", f"{year_0}-12-31", "--json"))["plans"]
        assert plan["initial_fec"] == pytest.approx(small.BASE_FEC + sum(t.rate * t.share for t in things))
        assert plan["limits"]["fec"] == pytest.approx(fec)
        if plan["status"] == "infeasible":
            with pytest.raises(AssertionError, match="out of reach"):
                cheapest(things, fec, base_fec=small.BASE_FEC)
            continue
        best = cheapest(things, fec, base_fec=small.BASE_FEC)
        work = csv.DictReader(io.StringIO(command("export", "plan")))
        assert plan["cost"] == pytest.approx(best.cost)
        assert {(row["item"], int(row["year"]) - year_0 - 1, row["action"]) for row in work} == best.work
