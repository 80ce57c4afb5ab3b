"""The planner of one group of networks: plans, trade-off curves and what goes with them."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from planning.solver.branching import PROVEN, Goal, Outcome
from planning.solver.checks import check_options, check_points, check_problem, limit_table, limits_from
from planning.solver.diagnosis import diagnose, nearest_limit
from planning.solver.effort import Effort
from planning.solver.engine import Engine
from planning.solver.model import Model
from planning.solver.pricing import Pricer
from planning.solver.problem import FEC, Floats, Ints, Limits, Options, Problem
from planning.solver.results import (
    BOUNDED,
    INFEASIBLE,
    OPTIMAL,
    UNKNOWN,
    CurvePoint,
    Fault,
    FecStep,
    Plan,
    Result,
    Work,
)
from planning.solver.tree import build_tree
from planning.solver.work import value_work

NO_LIMITS = Limits()
# The work allowed for a proof beyond the gap asked for: a few seconds' worth for a plan.
PROOF_WORK = 15_000_000
POINT_PROOF_WORK = 500_000
# A point at the edge of what a budget allows can take very long to reach the gap, and adds little.
MOST_POINT_WORK = 30_000_000
# The part of the time limit that is allowed again once it has run out: to say why no plan was found,
# or to price a lower FEC.
AFTERTHOUGHT_SHARE = 0.25


class Planner:
    """Raises `Refused` for a problem that makes no sense."""

    def __init__(self, problem: Problem, options: Options | None = None) -> None:
        self.problem, self.options = problem, options or Options()
        check_options(self.options)
        self.tree = build_tree(problem.sections)
        check_problem(problem)
        self._model = Model(problem, self.tree)
        self._pricer = Pricer(problem)
        self._goal = Goal(self.options.gap, PROOF_WORK if self._model.size <= self.options.prove_up_to else 0)
        self.networks = self.tree.networks
        self.network_customers = self._pricer.network_customers
        self.customers = self._pricer.customers
        self.initial_fec, self.initial_dec = self._pricer.initial_indices()

    @cached_property
    def _engine(self) -> Engine:
        return Engine(self._model)

    @cached_property
    def do_nothing(self) -> Plan:
        return self.price(np.zeros((self._model.size, self.problem.years), dtype=self._model.action_type))

    @cached_property
    def lowest_fec(self) -> float:
        """The lowest FEC that a plan can keep in every year, with no other limit."""
        limits = limit_table(NO_LIMITS, self.problem.years)
        effort = Effort(replace(self.options, progress=None))
        return self.price(self._lowest(limits, self._engine.relaxer.safest.actions, effort).T).worst_fec

    def price(self, actions: Ints) -> Plan:
        """The figures of any actions by item and year, from plain code that the solver does not use."""
        return self._pricer.price(np.ascontiguousarray(actions))

    def solve(self, limits: Limits = NO_LIMITS) -> Result:
        """The cheapest plan within the limits, or what keeps any plan from meeting them."""
        table, effort = limit_table(limits, self.problem.years), Effort(self.options)
        outcome = self._engine.optimise(table, self._goal, effort)
        faults: tuple[Fault, ...] = ()
        other_faults = faults
        if outcome.actions is None:
            effort.extend("diagnosis", AFTERTHOUGHT_SHARE * (self.options.time_limit or 0))
            actions, faults, other_faults = diagnose(self._engine, table, effort)
            outcome.offer(actions, self._model.totals(actions))
        result = replace(self._result(table, outcome, effort), limits=limits)
        return result if result.plan else replace(result, faults=faults, other_faults=other_faults)

    def fec_step(self, result: Result, step: float = 0.01) -> FecStep:
        """What it costs to lower each year's FEC limit, or the plan's worst FEC where no limit binds."""
        if result.plan is None:
            return FecStep(step, result.status, None)
        options = self.options
        if result.timed_out and options.time_limit:
            options = replace(options, time_limit=AFTERTHOUGHT_SHARE * options.time_limit)
        table, effort = limit_table(result.limits, self.problem.years), Effort(options)
        unlimited = self.price(self._engine.relaxer.cheapest.actions.T)
        if not (unlimited.years.fec > table[FEC]).any():
            table[FEC] = np.minimum(table[FEC], result.plan.worst_fec)
        table[FEC] -= step
        if (table[FEC] < 0).any():
            return FecStep(step, INFEASIBLE, None)
        lower = self._result(table, self._engine.optimise(table, self._goal, effort), effort)
        extra = None if lower.plan is None else max(lower.plan.cost - result.plan.cost, 0.0)
        return FecStep(step, lower.status, extra)

    def work(self, result: Result) -> Work:
        actions = (result.plan or self.do_nothing).actions
        return value_work(self._model, actions.T, result.prices)

    def curve(self, points: int = 30, limits: Limits = NO_LIMITS) -> tuple[CurvePoint, ...]:
        """Plans for FEC limits spaced evenly from the lowest reachable to that of the cheapest plan.

        The other limits hold at every point. There are no points if no plan meets those.
        """
        check_points(points)
        table = limit_table(replace(limits, fec=None), self.problem.years)
        most_work = MOST_POINT_WORK + 100 * self._engine.relaxer.scheduler.work
        gap, start = self.options.gap, None
        goal = Goal(gap, min(self._goal.proof_work, POINT_PROOF_WORK), most_work if gap else math.inf)
        cheapest = self._engine.optimise(table, goal, Effort(self.options, "curve", 0, points))
        if cheapest.actions is None:
            return ()
        actions = self._lowest(table, cheapest.actions, Effort(self.options, "curve", 0, points))
        lowest, highest = (self.price(plan.T).worst_fec for plan in (actions, cheapest.actions))
        curve: list[CurvePoint] = []
        for done, limit in enumerate(np.linspace(min(lowest, highest), highest, points).tolist()):
            effort = Effort(self.options, "curve", done, points)
            table[FEC] = limit
            outcome = self._engine.optimise(table, goal, effort, [actions, cheapest.actions], start)
            outcome.bound = max(outcome.bound, min(cheapest.bound, outcome.cost))
            result = self._result(table, outcome, effort)
            assert result.plan is not None and result.lower_bound is not None and outcome.actions is not None
            curve.append(CurvePoint(limit, result.plan, result.lower_bound, result))
            actions, start = outcome.actions, outcome.relaxation
            effort.done += 1
            effort.report("curve", result.lower_bound, result.cost)
        return tuple(curve)

    def _lowest(self, table: Floats, actions: Ints, effort: Effort) -> Ints:
        """The plan with the lowest worst-year FEC within the other limits, which `actions` meets."""
        limits = table.copy()
        limits[FEC] = 0
        return nearest_limit(self._engine, limits, FEC, actions, effort).actions

    def _result(self, table: Floats, outcome: Outcome, effort: Effort) -> Result:
        limits, prices = limits_from(table), np.zeros_like(table)
        if outcome.relaxation is not None:
            prices.flat[outcome.rows.position - 1] = outcome.relaxation.prices / outcome.rows.scale
        if outcome.actions is None:
            status, bound = (INFEASIBLE, None) if outcome.bound == math.inf else (UNKNOWN, outcome.bound)
            return Result(status, limits, None, bound, effort.seconds_spent, effort.timed_out, prices)
        plan = self.price(outcome.actions.T)
        if not self._pricer.obeys(plan, table) or not math.isclose(plan.cost, outcome.cost, rel_tol=PROVEN):
            raise ArithmeticError("The solver's plan failed its independent check.")
        status, bound = (OPTIMAL, plan.cost) if outcome.within(0) else (BOUNDED, outcome.bound)
        timed_out = effort.timed_out and status != OPTIMAL
        return Result(status, limits, plan, bound, effort.seconds_spent, timed_out, prices)
