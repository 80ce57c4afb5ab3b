"""Composes trade-off curves: one point of each, under a limit on the customer-weighted mean of their FECs."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from assetmaint.messages import Message, Refused
from planning.solver.branching import PROVEN
from planning.solver.checks import LIMIT_NAMES, check_points, limit_table
from planning.solver.diagnosis import rounded_up
from planning.solver.effort import Effort
from planning.solver.knapsack import Knapsack, relax
from planning.solver.planner import NO_LIMITS, Planner
from planning.solver.pricing import Pricer
from planning.solver.problem import FEC, Ints, Items, Limits, Options, Problem, Progress, Sections, Vegetation
from planning.solver.results import BOUNDED, INFEASIBLE, OPTIMAL, Composition, CurvePoint, Fault, Part, Result
from planning.solver.rows import TOLERANCE
from planning.solver.search import search

WIDTH = 20_000


def compose(parts: Sequence[Part], limit: float) -> Composition | None:
    """The cheapest choice of one point from each part within the limit, if there is one."""
    fec, cost = _weighted_fec(parts), [np.asarray(part.cost, dtype=float) for part in parts]
    points = [int(np.lexsort(pair)[0]) for pair in zip(cost, fec, strict=True)]
    lowest, dearest = (sum(v[p] for v, p in zip(values, points, strict=True)) for values in (fec, cost))
    limit_or_all = min(limit, sum(values.max() for values in fec))
    room, scale = limit_or_all * (1 + TOLERANCE) - lowest, limit_or_all or 1.0
    if room < 0:
        return None
    owner = np.repeat(np.arange(len(parts)), [len(values) for values in fec])
    extra_fec, extra_cost = (
        np.concatenate([v - v[p] for v, p in zip(values, points, strict=True)]) for values in (fec, cost)
    )
    knapsack = Knapsack(owner, extra_cost, extra_fec[None] / scale, np.array([room / scale]))
    relaxed = relax(knapsack, 1e6 * dearest)
    prices = np.zeros(1) if relaxed is None else relaxed.prices
    chosen: Ints = owner[:0]
    saving, slack = 0.0, PROVEN * sum(values.min() for values in cost)
    for width in (100, WIDTH):
        found = search(knapsack, prices, saving - slack, slack, width, Effort(Options(time_limit=None)))
        if found.chosen is not None:
            chosen, saving = found.chosen, float(extra_cost[found.chosen].sum())
    for change in chosen:
        points[owner[change]] = int(change - np.searchsorted(owner, owner[change]))
    mean, total = (float(sum(v[p] for v, p in zip(values, points, strict=True))) for values in (fec, cost))
    bound = total if found.bound >= saving - 2 * slack else float(dearest + found.bound)
    return Composition(limit, mean, total, bound, tuple(points))


def compose_curve(parts: Sequence[Part], points: int = 30) -> tuple[Composition, ...]:
    """Compositions for limits spaced evenly from the lowest mean FEC to that of the cheapest points."""
    check_points(points)
    if not parts:
        return ()
    fec = _weighted_fec(parts)
    lowest = sum(values.min() for values in fec)
    highest = sum(values[np.lexsort((values, part.cost))[0]] for values, part in zip(fec, parts, strict=True))
    found = (compose(parts, limit) for limit in np.linspace(lowest, highest, points).tolist())
    return tuple(composition for composition in found if composition is not None)


def _weighted_fec(parts: Sequence[Part]) -> list[np.ndarray]:
    customers = sum(part.customers for part in parts)
    if not customers > 0 or not all(len(part.fec) for part in parts):
        raise Refused(Message("Composing needs customers, and at least one point on every curve."))
    return [np.asarray(part.fec, dtype=float) * (part.customers / customers) for part in parts]


class Composer:
    """Plans each network alone, then picks one point of each network's curve.

    Bounds are those of the group planned as one problem, so the gap shows what composing gives away.
    """

    def __init__(self, planner: Planner, points: int = 30) -> None:
        check_points(points)
        self.planner, self.points = planner, points
        self._item_network = planner.tree.network[planner.problem.items.section]

    @cached_property
    def network_curves(self) -> dict[str, tuple[CurvePoint, ...]]:
        """A network without customers has no FEC, and so no curve."""
        planner, curves = self.planner, {}
        for network, name in enumerate(planner.networks):
            if planner.options.progress is not None:
                planner.options.progress(Progress("compose", network, len(planner.networks)))
            if planner.network_customers[network] > 0:
                alone = Planner(self._network_problem(network), replace(planner.options, progress=None))
                curves[name] = alone.curve(self.points)
        return curves

    def solve(self, limits: Limits = NO_LIMITS) -> Result:
        effort = Effort(self.planner.options)
        table = limit_table(limits, self.planner.problem.years)
        limit = float(table[FEC, 0])
        if np.isfinite(table[1:]).any() or (table[FEC] != limit).any():
            raise Refused(Message("Composition takes one FEC limit for all years, and no other limit."))
        composition = compose(self._parts, limit)
        if composition is not None:
            return replace(self._result(composition), limits=limits, seconds=effort.seconds_spent)
        nearest = float(sum(values.min() for values in _weighted_fec(self._parts)))
        message = Message(
            "No composition of the networks' curves meets the limit of {limit:.10g} on {measure}. "
            "The nearest value that can be met is {nearest:.10g}.",
            limit=limit,
            measure=LIMIT_NAMES[FEC],
            nearest=rounded_up(nearest),
        )
        safest = compose(self._parts, nearest)
        assert safest is not None
        year = int(self.planner.price(self._actions(safest)).years.fec.argmax()) + 1
        fault = Fault("fec", year, limit, nearest, True, True, message)
        return Result(
            INFEASIBLE, limits, None, None, effort.seconds_spent, False, np.zeros_like(table), (fault,)
        )

    def curve(self) -> tuple[CurvePoint, ...]:
        curve = []
        for composition in compose_curve(self._parts, self.points):
            result = self._result(composition)
            assert result.plan is not None and result.lower_bound is not None
            curve.append(CurvePoint(composition.limit, result.plan, result.lower_bound, result))
        return tuple(curve)

    @cached_property
    def _parts(self) -> list[Part]:
        customers = dict(zip(self.planner.networks, self.planner.network_customers, strict=True))
        return [
            Part(customers[name], np.array([p.fec for p in curve]), np.array([p.cost for p in curve]))
            for name, curve in self.network_curves.items()
        ]

    @cached_property
    def _cheapest(self) -> Ints:
        plan = self.planner.solve().plan
        assert plan is not None
        return plan.actions

    def _actions(self, composition: Composition) -> Ints:
        actions = self._cheapest.copy()
        for (name, curve), point in zip(self.network_curves.items(), composition.points, strict=True):
            actions[self._item_network == self.planner.networks.index(name)] = curve[point].plan.actions
        return actions

    def _result(self, composition: Composition) -> Result:
        planner, limits = self.planner, Limits(fec=composition.limit)
        plan = planner.price(self._actions(composition))
        if not Pricer(planner.problem).obeys(plan, limit_table(limits, planner.problem.years)):
            raise ArithmeticError("The composed plan failed its independent check.")
        joint = planner.solve(limits)
        bound = min(joint.lower_bound or 0.0, plan.cost)
        optimal = math.isclose(bound, plan.cost, rel_tol=PROVEN)
        timed_out = joint.timed_out or any(
            p.result.timed_out for c in self.network_curves.values() for p in c
        )
        status, bound = (OPTIMAL, plan.cost) if optimal else (BOUNDED, bound)
        return Result(status, limits, plan, bound, joint.seconds, timed_out, joint.prices)

    def _network_problem(self, network: int) -> Problem:
        problem = self.planner.problem
        sections, items = problem.sections, problem.items
        own_sections = np.flatnonzero(self.planner.tree.network == network)
        own = np.flatnonzero(self._item_network == network)
        vegetation = problem.vegetation
        if vegetation is not None:
            rows = self._item_network[vegetation.item] == network
            item = np.searchsorted(own, vegetation.item[rows])
            vegetation = Vegetation(item, vegetation.years_since_trim[rows], vegetation.rate_by_age[rows])
        return replace(
            problem,
            sections=Sections(
                [sections.network[s] for s in own_sections.tolist()],
                [sections.name[s] for s in own_sections.tolist()],
                [sections.parent[s] for s in own_sections.tolist()],
                sections.customers[own_sections],
                sections.base_rate[own_sections],
                sections.base_repair_hours[own_sections],
            ),
            items=Items(
                [items.name[item] for item in own.tolist()],
                np.searchsorted(own_sections, items.section[own]),
                items.kind[own],
                items.quantity[own],
                items.rate[own],
            ),
            decisions=[
                replace(decision, item=int(np.searchsorted(own, decision.item)))
                for decision in problem.decisions
                if self._item_network[decision.item] == network
            ],
            vegetation=vegetation,
        )
