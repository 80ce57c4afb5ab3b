from datetime import timedelta

import numpy as np
import pytest
from scipy import integrate, stats

from assetmaint.assets.models import Equipment, Family
from assetmaint.jobs.engine import run_now
from assetmaint.jobs.models import Run
from assetmaint.messages import Refused
from assetmaint.work.models import Order
from reliability.console import families_table
from reliability.details import order_ids, spell_rows
from reliability.exports import export_cycles, export_spells
from reliability.models import PastFit
from reliability.results import cycle_decisions, expected_failures, families_json, latest_fits
from tests.reliability.families import START, day, fit_everything, store_family
from tests.reliability.simulation import AS_OF, SCENARIOS

pytestmark = pytest.mark.django_db


def the_fit():
    fit_everything()
    return latest_fits().get()


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda scenario: scenario.repair)
def test_stored_orders_give_the_fit_of_the_simulated_events(scenario):
    store_family("F", scenario)
    expected = scenario.estimates(scenario.history(np.random.default_rng(11)))
    fit = the_fit()
    found = {"shape": fit.shape, "scale": fit.scale, "cycle": fit.recommended_cycle_days}
    assert found == pytest.approx({name: value for name, (value, _) in expected.items()}, rel=1e-6)


def test_the_saving_is_for_the_equipment_in_service(family):
    family.equipment.filter(tag__endswith="7").update(retired=day(2000))
    fit = the_fit()
    life = stats.weibull_min(fit.shape, scale=fit.scale)

    def yearly_cost(cycle):
        return 365.25 * (200 * life.sf(cycle) + 1000 * life.cdf(cycle)) / integrate.quad(life.sf, 0, cycle)[0]

    assert fit.yearly_saving == pytest.approx(
        54 * (yearly_cost(730) - yearly_cost(fit.recommended_cycle_days))
    )
    assert (cycle_decisions().waiting, cycle_decisions().yearly_saving) == ([fit], fit.yearly_saving)


def test_costs_are_entered_else_recorded_else_assumed(family):
    Family.objects.update(preventive_cost=None, corrective_cost=None)
    Order.objects.filter(kind="preventive").update(cost=50)
    assumed = the_fit()
    assert (assumed.summary["costs"]["ratio"], assumed.yearly_saving) == (2, None)
    assert "assumed to cost twice" in " ".join(assumed.summary["notes"])

    Order.objects.filter(kind="corrective").update(cost=300)
    second_orders = list(Order.objects.filter(kind="corrective"))
    for order in second_orders:
        order.pk, order.number, order.cost = None, order.number + "b", 100
    Order.objects.bulk_create(second_orders)
    recorded = the_fit().summary["costs"]
    assert (recorded["ratio"], recorded["corrective"]["source"]) == (pytest.approx(8, rel=0.03), "recorded")

    Family.objects.update(corrective_cost=150)
    mixed = the_fit().summary["costs"]
    assert (mixed["ratio"], mixed["corrective"]["source"]) == (3, "entered")


def test_every_order_is_used_or_left_out_for_a_reason():
    family = Family.objects.create(code="F", name="Fuse", records_start=START)
    Equipment.objects.create(tag="OLD", family=family, installed=day(-50))
    orders = {
        "unknown_age": {"started": day(10), "request_number": "LOST"},
        "same_request": {"started": day(20), "request_number": "LOST"},
        "used": {"finished": day(30)},
        "same_failure": {"started": day(31) - timedelta(seconds=1)},
        "outside_window": {"started": day(-1)},
        "undated": {"status": "planned"},
        "cancelled": {"started": day(40), "status": "cancelled"},
        "preventive_used": {"started": day(49), "finished": day(50)},
        "preventive_unfinished": {"started": day(60), "status": "open"},
        "preventive_undated": {},
    }
    for fate, fields in orders.items():
        kind = "preventive" if fate.startswith("preventive") else "corrective"
        Order.objects.create(number=fate, equipment_tag="OLD", kind=kind, **fields)
    fit = the_fit()
    assert {fate: order_ids(fit, fate) for fate in orders} == {o.number: [o.pk] for o in Order.objects.all()}
    assert [row[2:] for row in spell_rows(fit)] == [(20, 1, 0), (20, 0, 0), (AS_OF - 50, 0, 0)]
    assert (fit.status, fit.failures) == ("insufficient_data", 2)
    assert "Failures at a known age: 1. Needed: 10." in fit.summary["notes"][0]


def test_a_family_with_no_records_is_a_result_and_stops_nothing():
    Family.objects.create(code="EMPTY", name="Nothing yet")
    store_family("FULL")
    assert fit_everything().status == Run.Status.FINISHED
    assert [(fit.status, fit.failure_rate is None) for fit in latest_fits()] == [
        ("insufficient_data", True),
        ("fitted", False),
    ]


def test_a_cycle_that_moves_is_flagged_and_the_history_outlives_its_runs(family):
    runs = []
    for corrective_cost, moved in [(1000, False), (1100, False), (4000, True)]:
        Family.objects.update(corrective_cost=corrective_cost)
        runs.append(fit_everything())
        assert (latest_fits().get().moved, runs[-1].log.filter(level="news").exists()) == (moved, moved)
    runs[0].delete()
    assert list(PastFit.objects.values_list("moved", flat=True)) == [True, False, False]


def test_a_look_at_an_earlier_date_does_not_move_the_cycle(family):
    cycles = []
    for as_of, corrective_cost in [(AS_OF, 1000), (AS_OF - 300, 4000), (AS_OF + 1, 1000)]:
        Family.objects.update(corrective_cost=corrective_cost)
        fit_everything(day(as_of))
        cycles.append(latest_fits().get().recommended_cycle_days)
    assert cycles[1] < 0.8 * min(cycles[0], cycles[2])
    assert not PastFit.objects.filter(moved=True).exists()


def test_the_last_good_fit_never_passes_for_the_fit_of_a_run_that_failed(family, monkeypatch):
    (good,) = families_json(fit_everything())
    monkeypatch.setattr("reliability.fitting.read_records", lambda family: 1 / 0)
    run = run_now("nightly", params={"stages": ["audit", "fits"]})
    (failed,) = families_json(run)
    assert (failed["status"], failed["cycles"]["recommended"]) == ("failed", None)
    assert failed.keys() - good.keys() == {"error"}
    (table,) = families_table([failed])
    assert "failed" in [str(next(iter(column.cells))) for column in table.columns]
    header, (row,) = export_cycles()
    exported = dict(zip(header, row, strict=True))
    assert (exported["recommended"], exported["error"]) == (good["cycles"]["recommended"], failed["error"])


def test_the_printed_cycles_say_which_costs_were_used_and_what_is_in_doubt():
    store_family("F", preventive_cost=None)
    table, caveats = families_table(families_json(fit_everything()))
    assert "2:1 assumed" in [str(next(iter(column.cells))) for column in table.columns]
    assert str(caveats).startswith("F: ") and "assumed to cost twice" in str(caveats)


def test_records_that_stop_long_before_the_as_of_date_are_pointed_out(family):
    assert "out of date" not in " ".join(the_fit().summary["notes"])
    fit_everything(day(AS_OF + 1000))
    assert "out of date" in " ".join(latest_fits().get().summary["notes"])


def test_unchanged_records_are_not_fitted_again(family):
    first = the_fit()
    assert (the_fit(), PastFit.objects.count()) == (first, 1)


def test_expected_failures_run_from_the_age_on_new_years_day():
    family = store_family("F", SCENARIOS[1])
    known = Equipment.objects.create(tag="KNOWN", family=family, commissioned=day(2000))
    unknown = Equipment.objects.create(tag="UNKNOWN", family=family)
    retired = Equipment.objects.create(tag="RETIRED", family=family, commissioned=day(5), retired=day(9))
    fit = the_fit()
    age = (day(AS_OF).replace(month=1, day=1) - day(2000)).days
    expected = ((age + 365.25) / fit.scale) ** fit.shape - (age / fit.scale) ** fit.shape
    rates = expected_failures(fit.run)
    assert rates[known.pk] == pytest.approx(expected)
    assert not {unknown.pk, retired.pk} & set(rates)
    assert fit.risks.get(equipment=known).age_days == AS_OF - 2000


def test_there_is_nothing_to_export_before_a_run():
    with pytest.raises(Refused, match="run the nightly job"):
        export_spells()
