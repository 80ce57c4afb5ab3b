import math

import numpy as np
import pytest
from hypothesis import given, settings

from planning.solver import Limits, Options, Planner, batches, branching, relaxation
from tests.solver.oracle import every_plan, optimum, seeds, table_of, tiny_limits, tiny_problem


def check_against_brute_force(seed, options):
    problem = tiny_problem(seed)
    costs, figures = every_plan(problem)
    limits = Limits(*tiny_limits(seed, figures))
    table = table_of(limits, problem.years)
    best = optimum(costs, figures, table)
    result = Planner(problem, options).solve(limits)
    if best == math.inf:
        assert result.plan is None
        assert result.status == "infeasible" or result.timed_out
        return result, best
    assert result.status != "infeasible"
    assert result.lower_bound <= best * (1 + 1e-9)
    if result.plan is not None:
        years = result.plan.years
        used = np.array([years.fec, years.dec, years.preventive_cost, years.crew_hours])
        assert (used <= table * (1 + 1e-11)).all()
        assert result.cost >= best * (1 - 1e-9)
    return result, best


def check_optimal(seed):
    result, best = check_against_brute_force(seed, Options(gap=0))
    if best < math.inf:
        assert result.status == "optimal"
        assert result.cost == pytest.approx(best, rel=2e-9)


@settings(max_examples=300)
@given(seeds)
def test_finds_and_proves_the_optimum(seed):
    check_optimal(seed)


@settings(max_examples=100)
@given(seeds)
def test_branching_alone_proves_the_same_optimum(seed):
    """Searches too small to finish, and blocks of several items, force the paths that large problems take."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(branching, "SEARCHES", ((1, 1), (6, 3), (5000, 5000)))
        patch.setattr(branching, "FEW_SCHEDULES", 10)
        patch.setattr(branching, "MOST_SCHEDULES", 1)
        patch.setattr(relaxation, "BLOCKS", 2)
        check_optimal(seed)


@settings(max_examples=150)
@given(seeds)
def test_kinds_with_too_many_conditions_to_list_get_the_same_optimum(seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batches, "MOST_CONDITIONS", 0)
        check_optimal(seed)


@settings(max_examples=100)
@given(seeds)
def test_a_loose_gap_keeps_a_true_bound(seed):
    result, best = check_against_brute_force(seed, Options(gap=0.05, prove_up_to=0))
    if best < math.inf:
        assert result.gap <= 0.05


@settings(max_examples=100)
@given(seeds)
def test_no_time_at_all_keeps_a_true_bound(seed):
    result, _ = check_against_brute_force(seed, Options(time_limit=0))
    assert result.timed_out or result.status != "unknown"


@settings(max_examples=100)
@given(seeds)
def test_a_limit_exactly_at_the_lowest_fec(seed):
    problem = tiny_problem(seed)
    costs, figures = every_plan(problem)
    planner = Planner(problem)
    lowest = planner.lowest_fec
    assert lowest == pytest.approx(figures[:, 0].max(axis=1).min(), rel=1e-8)
    result = planner.solve(Limits(fec=lowest))
    assert result.status == "optimal"
    assert result.cost == pytest.approx(optimum(costs, figures, table_of(result.limits, problem.years)))
    if lowest > 0:
        assert planner.solve(Limits(fec=lowest * (1 - 1e-7))).status == "infeasible"
