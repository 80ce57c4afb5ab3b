"""One solve: prices and a bound, then ever wider searches among the schedules that could still pay."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planning.solver.effort import Effort
from planning.solver.knapsack import Found, Knapsack, branch_and_cut
from planning.solver.model import Model
from planning.solver.problem import Floats, Ints
from planning.solver.relaxation import Relaxation, Relaxer
from planning.solver.rounding import round_with_margin
from planning.solver.rows import Rows, changes_from, make_rows, with_changes
from planning.solver.schedules import Alternatives, Scheduler
from planning.solver.search import search

# A plan within this fraction of its bound is optimal.
PROVEN = 1e-9
# How many schedules each search may choose from, and how many nodes it keeps at a level.
SEARCHES = ((150, 100), (600, 1000), (3000, 8000), (10_000, 60_000), (30_000, 300_000))
PROOF_SEARCHES = 4
MOST_SCHEDULES = 200_000


@dataclass(frozen=True)
class Goal:
    """Stop within `gap`, but with `prove` only after a fixed effort to reach the optimum.

    With `searches`, give up after that many whatever the gap.
    """

    gap: float
    prove: bool = False
    searches: int | None = None


@dataclass(eq=False)
class Outcome:
    """`actions` is by year and item. An infinite `bound` proves that no plan meets the limits."""

    weights: Floats
    actions: Ints | None = None
    cost: float = math.inf
    bound: float = 0.0

    def within(self, gap: float) -> bool:
        if self.actions is None:
            return self.bound == math.inf
        return self.cost - self.bound <= max(gap, PROVEN) * self.cost


class Engine:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.scheduler = Scheduler(model)
        self.relaxer = Relaxer(self.scheduler)
        self._floors: dict[int, float] = {}

    def floor(self, position: int) -> float:
        """The least that any plan's items use of one entry of the totals."""
        if position not in self._floors:
            weights = np.zeros(self.relaxer.length)
            weights[position] = 1
            self._floors[position] = float(self.model.totals(self.scheduler.best(weights))[position])
        return self._floors[position]

    def out_of_reach(self, rows: Rows) -> list[int]:
        """The positions of the limits that no plan meets even alone."""
        reached = np.minimum(self.relaxer.safest.totals, self.relaxer.idlest.totals)
        pairs = zip(rows.position.tolist(), rows.room, strict=True)
        return [
            position for position, room in pairs if reached[position] > room and self.floor(position) > room
        ]

    def optimise(self, limits: Floats, goal: Goal, effort: Effort, known: Sequence[Ints] = ()) -> Outcome:
        """`known` are plans that may already meet the limits."""
        rows, relaxer = make_rows(self.model, limits), self.relaxer
        outcome = Outcome(np.zeros(relaxer.length), bound=float(relaxer.cheapest.totals[0]))
        for column in (relaxer.cheapest, relaxer.idlest, relaxer.safest):
            _offer(outcome, rows, column.actions, column.totals)
        for actions in known:
            _offer(outcome, rows, actions, self.model.totals(actions))
        if outcome.actions is None and self.out_of_reach(rows):
            outcome.bound = math.inf
        if outcome.within(0 if goal.prove else goal.gap):
            return outcome
        tolerance = 1e-7 if goal.prove else min(max(goal.gap / 20, 1e-7), 1e-4)
        relaxation = relaxer.solve(rows, tolerance, effort)
        outcome.bound = relaxation.bound
        outcome.weights = rows.weights(relaxation.prices, relaxer.length)
        if relaxation.bound < math.inf:
            _Closer(self, rows, relaxation, outcome, effort).close(goal)
        outcome.bound = min(outcome.bound, outcome.cost)
        return outcome


def _offer(outcome: Outcome, rows: Rows, actions: Ints, totals: Floats) -> None:
    if totals[0] < outcome.cost and (rows.excess(totals) <= 1e-13).all():
        outcome.actions, outcome.cost = actions, float(totals[0])


class _Closer:
    """Closes the gap by changing the schedules of the rounded relaxation.

    A plan costs at least the relaxation's bound plus the reduced cost of any one of its schedules. So only
    schedules whose reduced cost is under the gap can improve on the best plan.
    """

    def __init__(
        self, engine: Engine, rows: Rows, relaxation: Relaxation, outcome: Outcome, effort: Effort
    ) -> None:
        self.model, self.scheduler = engine.model, engine.scheduler
        self.rows, self.relaxation, self.outcome, self.effort = rows, relaxation, outcome, effort
        self.base = relaxation.rounded
        self.totals = self.model.totals(self.base)
        self.listed: Alternatives | None = None
        _offer(outcome, rows, self.base, self.totals)

    def close(self, goal: Goal) -> None:
        outcome, effort = self.outcome, self.effort
        for step, (schedules, width) in enumerate(SEARCHES[: goal.searches]):
            gap = 0 if goal.prove and step < PROOF_SEARCHES else goal.gap
            if outcome.within(gap) or effort.expired():
                return
            if step == 1 and not outcome.within(max(gap, 0.01)):
                listed, knapsack = self._core(2000, gap)
                self._accept(
                    listed, Found(round_with_margin(knapsack, self.relaxation.penalty, effort), -math.inf)
                )
                if outcome.within(gap):
                    return
            listed, knapsack = self._core(schedules, gap)
            prices, slack = self.relaxation.prices, self._slack(gap)
            self._accept(listed, search(knapsack, prices, self._cutoff(gap), slack, width, effort.expired))
        schedules = SEARCHES[-1][0]
        while goal.searches is None and not outcome.within(goal.gap) and not effort.expired():
            listed, knapsack = self._core(schedules, goal.gap)
            cutoff, slack = self._cutoff(goal.gap), self._slack(goal.gap)
            self._accept(listed, branch_and_cut(knapsack, cutoff, slack, effort.seconds_left))
            if effort.expired() or len(listed.item) < schedules or schedules >= MOST_SCHEDULES:
                return
            schedules *= 3

    def _slack(self, gap: float) -> float:
        """The allowed gap in money, a little short so that rounding cannot tip the result over it."""
        return 0.99 * max(min(gap, 1), PROVEN) * self.outcome.bound

    def _cutoff(self, gap: float) -> float:
        return self.outcome.cost - self._slack(gap) - self.totals[0]

    def _core(self, most: int, gap: float) -> tuple[Alternatives, Knapsack]:
        below = self.totals[0] + self._cutoff(gap) - self.relaxation.bound
        listed = self.listed
        if listed is None or (len(listed.item) < most and listed.complete_below < below):
            listed = self.listed = self.scheduler.alternatives(self.outcome.weights, self.base, below, most)
        listed = listed.below(below).first(most)
        changes = changes_from(self.model, self.base, listed.item, listed.actions)
        return listed, self.rows.knapsack(listed.item, changes, self.totals)

    def _accept(self, listed: Alternatives, found: Found) -> None:
        outcome = self.outcome
        if found.chosen is not None:
            actions = with_changes(self.base, listed.item, listed.actions, found.chosen)
            _offer(outcome, self.rows, actions, self.model.totals(actions))
        bound = min(self.totals[0] + found.bound, self.relaxation.bound + listed.complete_below)
        outcome.bound = max(outcome.bound, min(float(bound), outcome.cost))
        self.effort.report("search", None if outcome.actions is None else outcome.cost, outcome.bound)
