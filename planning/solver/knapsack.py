"""The multiple-choice knapsack that every step reduces to, and its solution by OR-Tools."""

import math
from dataclasses import dataclass

import numpy as np
from ortools.linear_solver.python import model_builder_helper as ortools
from scipy import sparse

from planning.solver.problem import Floats, Ints


@dataclass(frozen=True, eq=False)
class Knapsack:
    """Choose at most one change for each owner, at the least total `cost`, with total `use` within `room`.

    `use[row, change]` is scaled so that each row's limit is about 1. Any value may be negative.
    """

    owner: Ints
    cost: Floats
    use: Floats
    room: Floats


@dataclass(frozen=True, eq=False)
class Relaxed:
    """A fractional solution. `excess` is by how much it breaks each row."""

    share: Floats
    prices: Floats
    cost: float
    excess: Floats


@dataclass(frozen=True, eq=False)
class Found:
    """The best changes found under the cut-off, if any. No solution costs less than `bound`."""

    chosen: Ints | None
    bound: float


def relax(knapsack: Knapsack, penalty: float) -> Relaxed | None:
    """The linear relaxation, where a row may be broken at `penalty` a unit. `None` if the solver fails."""
    rows, count = knapsack.use.shape
    model, unit, scale = _model(knapsack, penalty)
    for parameters in ("use_preprocessing:false use_dual_simplex:true", "use_scaling:false", ""):
        solver = ortools.ModelSolverHelper("glop")
        solver.set_solver_specific_parameters(f"{parameters} max_number_of_iterations:{1000 + 20 * count}")
        solver.solve(model)
        if solver.status() == ortools.SolveStatus.OPTIMAL:
            values = solver.variable_values()
            prices = np.maximum(-solver.dual_values()[:rows], 0) * unit / scale
            return Relaxed(values[:count], prices, solver.objective_value() * unit, values[count:] * scale)
    return None


def branch_and_cut(knapsack: Knapsack, cutoff: float, gap: float, seconds: float, nodes: int = -1) -> Found:
    """SCIP, which stops within the absolute `gap`. Its tolerances can break a row: check what it returns."""
    model, unit, _ = _model(knapsack, None, cutoff)
    for change in range(len(knapsack.cost)):
        model.set_var_integrality(change, True)
    solver = ortools.ModelSolverHelper("scip")
    solver.set_solver_specific_parameters(
        f"limits/gap = 0\nlimits/absgap = {gap / unit}\nlimits/totalnodes = {nodes}\nnumerics/feastol = 1e-9"
    )
    if seconds < math.inf:
        solver.set_time_limit_in_seconds(max(seconds, 0.01))
    solver.solve(model)
    if solver.status() == ortools.SolveStatus.INFEASIBLE:
        return Found(None, cutoff)
    if solver.status() not in (ortools.SolveStatus.OPTIMAL, ortools.SolveStatus.FEASIBLE):
        return Found(None, -math.inf)
    chosen = np.flatnonzero(solver.variable_values() > 0.5)
    return Found(chosen, min(solver.best_objective_bound() * unit, cutoff))


def _model(
    knapsack: Knapsack, penalty: float | None, cutoff: float = math.inf
) -> tuple[ortools.ModelBuilderHelper, float, Floats]:
    """Also returns what the costs and each row were divided by."""
    unit = float(np.abs(knapsack.cost).mean()) if knapsack.cost.any() else 1.0
    use, room = knapsack.use, knapsack.room
    if cutoff < math.inf:
        use, room = np.vstack([use, knapsack.cost]), np.append(room, cutoff)
    scale = np.abs(use).max(axis=1, initial=0)
    scale[scale < 1e-14] = 1
    rows, count = use.shape
    owners, owner = np.unique(knapsack.owner, return_inverse=True)
    slack = 0 if penalty is None else rows
    scaled = use / scale[:, None]
    row, column = np.nonzero(np.abs(scaled) > 1e-13)
    sizes = np.concatenate([np.bincount(row, minlength=rows), np.bincount(owner)])
    values = np.concatenate([scaled[row, column], np.ones(count)])
    columns = np.concatenate([column, np.argsort(owner, kind="stable")])
    if slack:
        ends = np.cumsum(sizes[:rows])
        values, columns = np.insert(values, ends, -1), np.insert(columns, ends, count + np.arange(rows))
        sizes[:rows] += 1
    matrix = sparse.csr_matrix(
        (values, columns, np.concatenate([[0], np.cumsum(sizes)])), shape=(len(sizes), count + slack)
    )
    model = ortools.ModelBuilderHelper()
    model.fill_model_from_sparse_data(
        np.zeros(count + slack),
        np.concatenate([np.ones(count), np.full(slack, math.inf)]),
        np.concatenate([knapsack.cost, (penalty or 0) * scale[:slack]]) / unit,
        np.full(len(sizes), -math.inf),
        np.concatenate([room / scale, np.ones(len(owners))]),
        matrix,
    )
    return model, unit, scale
