"""A synthetic group small enough to plan by enumeration: 100 customers on a trunk and two branches."""

import datetime as dt

from django.utils import timezone

from assetmaint.imports.engine import import_path
from assetmaint.jobs.engine import run_now
from planning.packing import unpack
from planning.results import latest_plans
from tests.planning.reckoning import Thing

FEC_LIMIT = 0.85
BASE_FEC = 0.05
TABLES = {
    "networks": "network,group\nF1,North",
    "sections": """network,section,parent,customers,base_failure_rate,base_repair_hours
        F1,trunk,,20,0.05,2
        F1,left,trunk,50,,
        F1,right,trunk,30,,""",
    "kinds": """kind,failure_rate,ageing,corrective_cost,repair_hours
        line,0.1,1.3,500,4
        transformer,0.02,1.2,900,10
        trees,0.3,1.5,100,2""",
    "actions": """kind,action,multiplier,trims,cost,crew_hours
        line,service,1.0,no,110,2
        line,overhaul,0.7,no,270,5
        transformer,overhaul,0.6,no,430,8
        trees,trim,,yes,170,3""",
    "items": """network,section,item,kind,quantity,failure_rate,rate_year,years_since_trim
        F1,trunk,L1,line,3,,2020,
        F1,left,T1,transformer,1,0.4,2020,
        F1,right,V1,trees,2,,2020,3""",
    "limits": f"group,year,fec\nNorth,2021,{FEC_LIMIT}",
    # Exactly 0.1 failures per km for each year of age, so the forecast is known without fitting it.
    "vegetation": """network,year,length_km,years_since_trim,failures
        F1,2016,50,3,15
        F1,2017,50,4,20
        F1,2018,50,1,5
        F1,2019,50,2,10
        F1,2020,50,3,15""",
}


def things(line=0.3, transformer=0.4, age=3):
    return [
        Thing("L1", 1.0, line, 1.3, 500, {"service": (1.0, 330), "overhaul": (0.7, 810)}),
        Thing("T1", 0.5, transformer, 1.2, 900, {"overhaul": (0.6, 430)}),
        Thing("V1", 0.3, 0.2 * age, 1.5, 100, {"trim": (None, 340)}, age, lambda age: 0.1 * age * 2),
    ]


def write_tables(folder, tables):
    folder.mkdir(exist_ok=True)
    for name, text in tables.items():
        if text is not None:
            lines = [line.strip() for line in text.splitlines()]
            (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder


def load(parent, **tables):
    return import_path(write_tables(parent / f"load-{len(list(parent.iterdir()))}", tables))


def nightly(year=2020, stages=("vegetation", "plans", "company")):
    return run_now("nightly", as_of=dt.date(year, 12, 31), params={"stages": stages} if stages else None)


def current_plan(group="North"):
    return latest_plans().get(group__name=group)


def starting_rates(plan):
    """By item: its rate in year 0, and its source."""
    return {row.item: (row.failure_rate, row.source) for row in unpack(plan.data).open().rates.itertuples()}


def planned_work(plan):
    schedule = unpack(plan.data).schedule()
    return {(item, year - plan.first_year, action) for (_, item, year), action in schedule.items()}


def noon(year, month=6, day=15):
    return timezone.make_aware(dt.datetime(year, month, day, 12))
