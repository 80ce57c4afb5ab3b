import numpy as np
import pytest

from benchmarks.planner_baselines import every_schedule_milp, knapsack_programme, linearised_milp, solve_milp
from benchmarks.planner_instances import synthetic
from planning.solver import Limits, Options, Planner, batches


def part_way(planner, share=0.3):
    return planner.lowest_fec + share * (planner.solve().plan.worst_fec - planner.lowest_fec)


@pytest.mark.parametrize(
    ("formulation", "items", "seed"),
    [(every_schedule_milp, 25, 0), (every_schedule_milp, 45, 1), (linearised_milp, 6, 2)],
)
def test_agrees_with_a_general_milp_solver(formulation, items, seed):
    problem = synthetic(items, 3, seed=seed)
    planner = Planner(problem)
    limit = part_way(planner)
    result = planner.solve(Limits(fec=limit))
    assert result.status == "optimal"
    assert result.cost == pytest.approx(solve_milp(formulation(problem), limit, "scip", 60), rel=1e-6)


def test_lies_between_the_knapsack_programme_rounded_down_and_up():
    problem = synthetic(80, 1)
    planner = Planner(problem)
    limit = part_way(planner)
    low, high = (knapsack_programme(problem, limit, 1e-5, rounding) for rounding in (np.floor, np.ceil))
    assert low * (1 - 1e-12) <= planner.solve(Limits(fec=limit)).cost <= high * (1 + 1e-12) <= 1.02 * low


def test_thousands_of_items_reach_the_gap_with_every_kind_of_limit_binding():
    planner = Planner(synthetic(5000, 5))
    fec = part_way(planner)
    loose = planner.solve(Limits(fec=fec))
    years = loose.plan.years
    limits = Limits(
        fec, 0.98 * years.dec.max(), 0.93 * years.preventive_cost.max(), 0.93 * years.crew_hours.max()
    )
    result = planner.solve(limits)
    assert max(loose.gap, result.gap) <= 1e-4
    assert result.lower_bound > loose.cost
    assert result.plan.years.dec.max() == pytest.approx(limits.dec, rel=1e-3)


def test_many_actions_over_the_longest_horizon():
    planner = Planner(synthetic(12, 15, actions=10), Options(gap=1e-3, prove_up_to=0))
    assert planner.solve(Limits(fec=part_way(planner))).gap <= 1e-3


def test_listed_conditions_and_envelopes_agree_over_a_long_horizon(monkeypatch):
    problem = synthetic(20, 10, actions=3)
    limits = Limits(fec=part_way(Planner(problem)))
    listed = Planner(problem, Options(gap=0)).solve(limits)
    monkeypatch.setattr(batches, "MOST_CONDITIONS", 0)
    assert Planner(problem, Options(gap=0)).solve(limits).cost == pytest.approx(listed.cost, rel=2e-9)


def test_the_plan_does_not_depend_on_earlier_solves():
    problem = synthetic(1500, 4)
    used = Planner(problem)
    used.curve(3)
    limits = Limits(fec=part_way(used))
    assert np.array_equal(used.solve(limits).plan.actions, Planner(problem).solve(limits).plan.actions)


def test_out_of_time_it_returns_a_plan_with_a_true_bound():
    problem = synthetic(1500, 4)
    limits = Limits(fec=part_way(Planner(problem)))
    hurried, patient = (Planner(problem, Options(time_limit=limit)).solve(limits) for limit in (0, None))
    assert (hurried.status, hurried.timed_out, patient.timed_out) == ("bounded", True, False)
    assert hurried.lower_bound <= patient.cost <= hurried.cost
    assert hurried.plan.worst_fec <= limits.fec


def test_progress_is_reported_and_nothing_is_printed(capfd):
    reports = []
    planner = Planner(synthetic(60, 3), Options(progress=reports.append))
    result = planner.solve(Limits(fec=part_way(planner)))
    assert {report.stage for report in reports} == {"bound", "search"}
    assert max(report.lower_bound for report in reports) <= result.cost
    reports.clear()
    planner.curve(3)
    assert list(dict.fromkeys((report.done, report.total) for report in reports)) == [
        (n, 3) for n in range(4)
    ]
    assert capfd.readouterr() == ("", "")
