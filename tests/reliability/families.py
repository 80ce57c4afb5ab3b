"""Synthetic families in the database."""

from datetime import UTC, datetime, timedelta

import numpy as np

from assetmaint.assets.models import Equipment, Family
from assetmaint.jobs.engine import run_now
from assetmaint.work.models import Order, Request
from tests.reliability.simulation import AS_OF, SCENARIOS

START = datetime(2015, 1, 1, tzinfo=UTC)


def day(number):
    return START + timedelta(days=number)


def store_family(code, scenario=SCENARIOS[0], seed=11, **fields):
    """A synthetic family, whose records start at `START`."""
    born, failures, renewals = scenario.draw(np.random.default_rng(seed))
    defaults = {
        "name": "Recloser",
        "current_cycle_days": 730,
        "preventive_cost": 200,
        "corrective_cost": 1000,
    }
    family = Family.objects.create(
        code=code, repair=scenario.repair, records_start=START, **defaults | fields
    )
    units = Equipment.objects.bulk_create(
        Equipment(tag=f"{code}-{place}", family=family, commissioned=day(when))
        for place, when in enumerate(born)
    )

    def on(unit):
        return {"equipment": units[unit], "equipment_tag": units[unit].tag}

    requests = Request.objects.bulk_create(
        Request(number=f"R{code}-{place}", opened=day(when), **on(unit))
        for place, (unit, when) in enumerate(failures)
    )
    Order.objects.bulk_create(
        Order(
            number=f"C{request.number}",
            kind="corrective",
            request=request,
            request_number=request.number,
            started=day(when + 2),
            **on(unit),
        )
        for request, (unit, when) in zip(requests, failures, strict=True)
    )
    Order.objects.bulk_create(
        Order(number=f"P{code}-{place}", kind="preventive", finished=day(when), **on(unit))
        for place, (unit, when) in enumerate(renewals)
    )
    return family


def fit_everything(as_of=None):
    run = run_now("nightly", params={"stages": ["fits"]}, as_of=as_of or day(AS_OF))
    assert [line.traceback for line in run.log.exclude(traceback="")] == []
    return run
