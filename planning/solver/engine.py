"""One solve: the plans at hand, then prices and a bound, then the search."""

import math
from collections.abc import Sequence

import numpy as np

from planning.solver.branching import Closer, Goal, Outcome
from planning.solver.effort import Effort
from planning.solver.model import Model
from planning.solver.problem import Floats, Ints
from planning.solver.relaxation import Relaxation, Relaxer
from planning.solver.rows import Rows, make_rows
from planning.solver.schedules import Scheduler


class Engine:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.relaxer = Relaxer(Scheduler(model))
        self._floors: dict[int, float] = {}

    def floor(self, position: int) -> float:
        """The least that any plan's items use of one entry of the totals."""
        if position not in self._floors:
            weights = np.zeros(self.relaxer.length)
            weights[position] = 1
            self._floors[position] = float(self.model.totals(self.relaxer.scheduler.best(weights))[position])
        return self._floors[position]

    def out_of_reach(self, rows: Rows) -> list[int]:
        """The positions of the limits that no plan meets even alone."""
        reached = np.minimum(self.relaxer.safest.totals, self.relaxer.idlest.totals)
        pairs = zip(rows.position.tolist(), rows.room, strict=True)
        return [entry for entry, room in pairs if reached[entry] > room and self.floor(entry) > room]

    def optimise(
        self,
        limits: Floats,
        goal: Goal,
        effort: Effort,
        known: Sequence[Ints] = (),
        start: Relaxation | None = None,
    ) -> Outcome:
        """`known` are plans that may meet the limits. `start` solved other values of the same limits."""
        rows, relaxer = make_rows(self.model, limits), self.relaxer
        outcome = Outcome(rows, bound=float(relaxer.cheapest.totals[0]))
        for column in relaxer.extremes:
            outcome.offer(column.actions, column.totals)
        for actions in known:
            outcome.offer(actions, self.model.totals(actions))
        if outcome.actions is None and self.out_of_reach(rows):
            outcome.bound = math.inf
        if not outcome.within(0 if goal.proof_work else goal.gap):
            Closer(relaxer, outcome, goal, effort).close(start)
        return outcome
