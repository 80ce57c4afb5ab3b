"""The limits of one solve, as rows of a linear programme."""

from dataclasses import dataclass

import numpy as np

from planning.solver.knapsack import Knapsack
from planning.solver.model import Model
from planning.solver.problem import Bools, Floats, Ints

# A limit counts as met within this fraction, so that one set at a plan's own figure admits that plan.
TOLERANCE = 1e-12


@dataclass(frozen=True, eq=False)
class Rows:
    """The limits that are set: their positions in the totals, and what the items may use of each."""

    position: Ints
    room: Floats
    scale: Floats

    def met_by(self, totals: Floats) -> bool:
        return bool((totals[self.position] <= self.room).all())

    def only(self, kept: Bools) -> "Rows":
        return Rows(self.position[kept], self.room[kept], self.scale[kept])

    def weights(self, prices: Floats, length: int, cost: float = 1.0) -> Floats:
        weights = np.zeros(length)
        weights[0], weights[self.position] = cost, prices / self.scale
        return weights

    def excess(self, totals: Floats) -> Floats:
        return (totals[self.position] - self.room) / self.scale

    def knapsack(self, owner: Ints, changes: Floats, totals: Floats) -> Knapsack:
        """Changes, one in each column, to a plan with the given totals."""
        return Knapsack(owner, changes[0], changes[self.position] / self.scale[:, None], -self.excess(totals))


def make_rows(model: Model, limits: Floats) -> Rows:
    position = np.flatnonzero(np.isfinite(limits.ravel()))
    limit = limits.ravel()[position]
    room = limit * (1 + TOLERANCE) - model.base.ravel()[position]
    return Rows(position + 1, room, np.where(limit > 0, limit, 1.0))
