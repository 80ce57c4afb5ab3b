import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from assetmaint.messages import Refused
from benchmarks.planner_instances import synthetic
from planning.solver import Composer, Limits, Part, Planner, compose_curve
from tests.solver.oracle import every_plan, optimum, seeds, table_of, tiny_limits, tiny_problem
from tests.solver.small import problem


@settings(max_examples=60)
@given(seeds)
def test_each_point_is_the_optimum_within_the_other_limits(seed):
    tiny = tiny_problem(seed)
    costs, figures = every_plan(tiny)
    others = Limits(None, *tiny_limits(seed, figures)[1:])
    allowed = (figures <= table_of(others, tiny.years) * (1 + 1e-12)).all(axis=(1, 2))
    curve = Planner(tiny).curve(4, others)
    assert len(curve) == (4 if allowed.any() else 0)
    if curve:
        assert curve[0].limit == pytest.approx(figures[allowed, 0].max(axis=1).min())
        assert curve[-1].cost == pytest.approx(costs[allowed].min())
        assert np.diff([point.limit for point in curve], 2) == pytest.approx(0)
    for point in curve:
        best = optimum(costs, figures, table_of(replace(others, fec=point.limit), tiny.years))
        assert (point.cost, point.lower_bound) == pytest.approx((best, best))
        assert point.fec <= point.limit * (1 + 1e-11)


@settings(max_examples=40)
@given(seeds)
def test_the_cost_of_less_fec(seed):
    tiny = tiny_problem(seed)
    costs, figures = every_plan(tiny)
    planner = Planner(tiny)
    middle = planner.curve(3)[1]
    lower = optimum(costs, figures, table_of(Limits(fec=middle.limit - 0.01), tiny.years))
    step = planner.fec_step(middle.result)
    if lower == math.inf:
        assert (step.status, step.extra_cost) == ("infeasible", None)
    else:
        assert step.extra_cost == pytest.approx(lower - middle.cost, abs=1e-7)


def test_with_no_limit_the_step_is_from_the_plans_own_fec():
    planner = Planner(problem(years=1, interest=0))
    assert planner.fec_step(planner.solve(), step=0.3).extra_cost == pytest.approx(60)


@settings(max_examples=60)
@given(seeds)
def test_composing_picks_the_cheapest_points(seed):
    random = np.random.default_rng(seed)
    parts = [
        Part(random.integers(1, 9), random.integers(0, 9, size) / 8, random.integers(0, 30, size) * 1.0)
        for size in random.integers(1, 6, random.integers(1, 6))
    ]
    weights = [part.customers for part in parts]
    choices = {
        points: (
            np.average([part.fec[point] for part, point in zip(parts, points, strict=True)], weights=weights),
            sum(part.cost[point] for part, point in zip(parts, points, strict=True)),
        )
        for points in itertools.product(*(range(len(part.fec)) for part in parts))
    }
    curve = compose_curve(parts, 5)
    assert len(curve) == 5
    assert curve[0].fec == pytest.approx(min(fec for fec, _ in choices.values()))
    for point in curve:
        best = min(cost for fec, cost in choices.values() if fec <= point.limit * (1 + 1e-12))
        assert (point.cost, point.lower_bound) == pytest.approx((best, best))
        assert (point.fec, point.cost) == pytest.approx(choices[point.points])


@settings(max_examples=40)
@given(seeds)
def test_a_composed_plan_meets_its_limit_and_never_beats_the_joint_one(seed):
    tiny = tiny_problem(seed)
    costs, figures = every_plan(tiny)
    curve = Composer(Planner(tiny), points=3).curve()
    assert curve[-1].cost == pytest.approx(costs.min())
    for point in curve:
        best = optimum(costs, figures, table_of(Limits(fec=point.limit), tiny.years))
        assert point.fec <= point.limit * (1 + 1e-11)
        assert point.lower_bound == pytest.approx(best)
        assert point.cost >= best * (1 - 1e-9)


def test_composition_takes_one_fec_limit_and_says_when_it_is_out_of_reach():
    planner = Planner(synthetic(30, 2, items_per_network=10))
    composer = Composer(planner, points=4)
    for limits in (Limits(fec=1, budget=100), Limits(fec=[1, 2]), Limits(fec=[1, None])):
        with pytest.raises(Refused, match="one FEC limit"):
            composer.solve(limits)
    assert list(composer.network_curves) == ["N0", "N1", "N2"]
    assert composer.solve().cost == pytest.approx(planner.solve().cost)
    refused = composer.solve(Limits(fec=planner.lowest_fec / 2))
    assert refused.status == "infeasible"
    assert composer.solve(Limits(fec=refused.faults[0].nearest)).plan is not None
