"""The planner's three baselines, for problems with an FEC limit, no decisions and no vegetation."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from ortools.linear_solver import pywraplp
from scipy import optimize, sparse

from planning.solver import Problem
from planning.solver.pricing import customers_interrupted

SOLVERS = ("highs", "scip", "cbc", "sat")
# The accuracy to which plans are compared, and so all that is asked of the MILP solvers.
RELATIVE_GAP = 1e-7


@dataclass
class Milp:
    """Variables from 0 to `upper`. The rows in `fec_rows` lack only the limit as their upper bound."""

    base_fec: float
    cost: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    rows: list[tuple[float, dict[int, float], float]] = field(default_factory=list)
    fec_rows: list[dict[int, float]] = field(default_factory=list)

    def variable(self, cost: float, upper: float = 1.0, whole: bool = True) -> int:
        self.cost.append(float(cost))
        self.upper.append(float(upper))
        self.whole.append(whole)
        return len(self.cost) - 1


@dataclass(frozen=True)
class Item:
    """`multipliers` and `costs` are by choice, doing nothing first."""

    rate: float
    share: float
    corrective_cost: float
    multipliers: np.ndarray
    costs: np.ndarray


def items_of(problem: Problem) -> tuple[list[Item], float]:
    """The items, and the FEC of the sections' base rates."""
    share = customers_interrupted(problem) / problem.sections.customers.sum()
    items, listed = problem.items, []
    for rate, section, number, quantity in zip(
        items.rate, items.section, items.kind, items.quantity, strict=True
    ):
        kind = problem.kinds[number]
        multipliers = np.array([kind.ageing, *(action.multiplier for action in kind.actions)])
        costs = quantity * np.array([0, *(action.cost for action in kind.actions)])
        listed.append(Item(rate, share[section], kind.corrective_cost, multipliers, costs))
    return listed, float(share @ problem.sections.base_rate)


def knapsack_programme(problem: Problem, limit: float, step: float, rounding: Callable = np.rint) -> float:
    """One year by dynamic programming over FEC in whole steps (Bacalhau and others, equations 8 and 9).

    Rounding the volumes down gives a cost no higher than the optimum, and rounding up one no lower.
    """
    items, base_fec = items_of(problem)
    least = np.zeros(int((limit - base_fec) / step) + 1)
    for item in items:
        following = np.full(len(least), math.inf)
        for rate, cost in zip(item.rate * item.multipliers, item.costs, strict=True):
            volume = int(rounding(rate * item.share / step))
            if volume < len(least):
                reached = least[: len(least) - volume] + (cost + rate * item.corrective_cost)
                np.minimum(following[volume:], reached, out=following[volume:])
        least = following
    return float(least[-1]) / (1 + problem.interest)


def linearised_milp(problem: Problem) -> Milp:
    """The MILP paper's equations 21 to 28, with each item's rates as multiples of its starting rate."""
    items, base_fec = items_of(problem)
    milp = Milp(base_fec, fec_rows=[{} for _ in range(problem.years)])
    for item in items:
        before = milp.variable(0, 1, whole=False)
        milp.rows.append((1, {before: 1}, 1))
        for year in range(problem.years):
            discount = (1 + problem.interest) ** -(year + 1)
            low, high = item.multipliers.min() ** year, item.multipliers.max() ** year
            cost = discount * item.rate * item.corrective_cost
            rate = milp.variable(cost, high * item.multipliers.max(), whole=False)  # 21
            milp.fec_rows[year][rate] = item.rate * item.share  # 22 and 23
            update, choose = {rate: -1.0}, {}
            for multiplier, action_cost in zip(item.multipliers, item.costs, strict=True):
                chosen, carried = milp.variable(discount * action_cost), milp.variable(0, high, whole=False)
                update[carried], choose[chosen] = multiplier, 1.0
                milp.rows += [
                    (0, {carried: 1, chosen: -low}, math.inf),  # 25
                    (-math.inf, {carried: 1, chosen: -high}, 0),
                    (-high, {carried: 1, before: -1, chosen: -high}, math.inf),  # 26
                    (-math.inf, {carried: 1, before: -1}, 0),
                ]
            milp.rows += [(0, update, 0), (1, choose, 1)]  # 24 and 27
            before = rate
    return milp


def every_schedule_milp(problem: Problem) -> Milp:
    """One binary variable for every schedule of every item."""
    items, base_fec = items_of(problem)
    milp = Milp(base_fec, fec_rows=[{} for _ in range(problem.years)])
    discount = (1 + problem.interest) ** -np.arange(1.0, problem.years + 1)
    for item in items:
        schedules = np.array(list(itertools.product(range(len(item.costs)), repeat=problem.years)))
        rates = item.rate * item.multipliers[schedules].cumprod(axis=1)
        columns = [
            milp.variable(c) for c in (item.costs[schedules] + rates * item.corrective_cost) @ discount
        ]
        milp.rows.append((1, dict.fromkeys(columns, 1.0), 1))
        for row, fec in zip(milp.fec_rows, rates.T * item.share, strict=True):
            row.update(zip(columns, fec.tolist(), strict=True))
    return milp


def solve_milp(milp: Milp, limit: float, solver: str, seconds: float) -> float | None:
    """The proven optimum, or `None` if there is none in time."""
    # FEC in thousandths, so that the solvers' absolute tolerances do not loosen the limit.
    room = 1000 * (limit * (1 + 1e-9) - milp.base_fec)
    rows = milp.rows + [(-math.inf, {v: 1000 * a for v, a in row.items()}, room) for row in milp.fec_rows]
    return _highs(milp, rows, seconds) if solver == "highs" else _or_tools(milp, rows, solver, seconds)


def _highs(milp: Milp, rows: list, seconds: float) -> float | None:
    lower, terms, upper = zip(*rows, strict=True)
    row, column, value = zip(
        *((r, v, a) for r, entries in enumerate(terms) for v, a in entries.items()), strict=True
    )
    result = optimize.milp(
        milp.cost,
        integrality=milp.whole,
        bounds=optimize.Bounds(0, milp.upper),
        constraints=optimize.LinearConstraint(sparse.csr_array((value, (row, column))), lower, upper),
        options={"time_limit": seconds, "mip_rel_gap": RELATIVE_GAP},
    )
    return result.fun if result.status == 0 else None


def _or_tools(milp: Milp, rows: list, name: str, seconds: float) -> float | None:
    solver = pywraplp.Solver.CreateSolver(name)
    variables = [solver.Var(0, upper, whole, "") for upper, whole in zip(milp.upper, milp.whole, strict=True)]
    for variable, cost in zip(variables, milp.cost, strict=True):
        solver.Objective().SetCoefficient(variable, cost)
    for lower, terms, upper in rows:
        row = solver.Constraint(float(lower), float(upper))
        for variable, coefficient in terms.items():
            row.SetCoefficient(variables[variable], float(coefficient))
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, RELATIVE_GAP)
    solver.SetTimeLimit(max(int(1000 * seconds), 1))
    return solver.Objective().Value() if solver.Solve(parameters) == solver.OPTIMAL else None
