"""The multiple-choice knapsack that every step reduces to, and its linear relaxation by OR-Tools."""

import math
from dataclasses import dataclass
from typing import Any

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


def _model(knapsack: Knapsack, penalty: float) -> tuple[ortools.ModelBuilderHelper, float, Floats]:
    """Also returns what the costs and each row were divided by."""
    unit = float(np.abs(knapsack.cost).mean()) if knapsack.cost.any() else 1.0
    scale = np.abs(knapsack.use).max(axis=1, initial=0)
    scale[scale < 1e-14] = 1
    rows, count = knapsack.use.shape
    owners, owner = np.unique(knapsack.owner, return_inverse=True)
    limits = np.hstack([knapsack.use / scale[:, None], -np.eye(rows)])
    row, column = np.nonzero(np.abs(limits) > 1e-13)
    sizes = np.concatenate([[0], np.bincount(row), np.bincount(owner)])
    values = np.concatenate([limits[row, column], np.ones(count)])
    columns = np.concatenate([column, np.argsort(owner, kind="stable")])
    model: Any = ortools.ModelBuilderHelper()  # its stub declares the array types wrongly
    model.fill_model_from_sparse_data(
        np.zeros(count + rows),
        np.concatenate([np.ones(count), np.full(rows, math.inf)]),
        np.concatenate([knapsack.cost, penalty * scale]) / unit,
        np.full(rows + len(owners), -math.inf),
        np.concatenate([knapsack.room / scale, np.ones(len(owners))]),
        sparse.csr_matrix((values, columns, np.cumsum(sizes)), shape=(rows + len(owners), count + rows)),
    )
    return model, unit, scale
