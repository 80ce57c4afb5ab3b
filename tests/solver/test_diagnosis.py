import math

import pytest
from hypothesis import assume, given, settings

from benchmarks.planner_instances import synthetic
from planning.solver import Limits, Options, Planner
from planning.solver.problem import MEASURES
from tests.solver.oracle import every_plan, optimum, seeds, table_of, tiny_limits, tiny_problem
from tests.solver.small import problem


def raised(table, faults, share=1.0):
    table = table.copy()
    for fault in faults:
        table[MEASURES.index(fault.measure), fault.year - 1] = fault.nearest * share
    return table


@settings(max_examples=100)
@given(seeds)
def test_the_nearest_values_can_be_met_and_nothing_nearer_can(seed):
    tiny = tiny_problem(seed)
    costs, figures = every_plan(tiny)
    limits = Limits(*tiny_limits(seed, figures))
    table = table_of(limits, tiny.years)
    assume(optimum(costs, figures, table) == math.inf)
    result = Planner(tiny).solve(limits)
    assert result.faults
    for faults in filter(None, (result.faults, result.other_faults)):
        assert optimum(costs, figures, raised(table, faults)) < math.inf
        for measure in {fault.measure for fault in faults}:
            nearer = raised(raised(table, faults), [f for f in faults if f.measure == measure], 1 - 1e-6)
            assert optimum(costs, figures, nearer) == math.inf
        for fault in faults:
            least = figures[:, MEASURES.index(fault.measure), fault.year - 1].min()
            assert fault.proven
            assert fault.alone == (least > fault.limit * (1 + 1e-12))


def test_names_the_limit_and_year_that_no_plan_meets():
    result = Planner(problem()).solve(Limits(fec=0.25))
    assert result.status == "infeasible"
    assert [str(fault.message) for fault in result.faults] == [
        "No plan meets the limit of 0.25 on FEC in plan year 1. The nearest value that can be met is 0.28."
    ]


def test_limits_that_clash_get_a_way_out_on_each_side():
    result = Planner(problem(years=1)).solve(Limits(fec=0.3, budget=50))
    assert [(f.measure, f.nearest, f.alone) for f in result.faults] == [("budget", 120, False)]
    assert [(f.measure, f.nearest) for f in result.other_faults] == [("fec", pytest.approx(0.48))]


def test_none_found_in_time_is_not_called_impossible():
    large = synthetic(300, 4)
    planner = Planner(large)
    years = planner.solve(Limits(fec=1.2 * planner.lowest_fec)).plan.years
    limits = Limits(fec=years.fec, budget=years.preventive_cost)
    result = Planner(large, Options(time_limit=0)).solve(limits)
    assert (result.status, result.timed_out) == ("unknown", True)
    assert not any(fault.proven for fault in result.faults)
