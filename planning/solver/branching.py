"""Closes the gap between the relaxation's bound and the best plan.

A plan costs at least the bound plus the reduced cost of any one of its schedules. So only schedules whose
reduced cost is under the gap can improve on the best plan, and ever wider searches run over those. Where
they are too many, a large item is usually split between two schedules: the problem then branches on it,
and each branch gets prices of its own.
"""

import heapq
import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from planning.solver.effort import Effort
from planning.solver.problem import Bools, Floats, Ints
from planning.solver.relaxation import Relaxation, Relaxer
from planning.solver.rounding import repair
from planning.solver.rows import Rows
from planning.solver.schedules import Alternatives, Rule, with_changes
from planning.solver.search import search

# A plan within this fraction of its bound is optimal.
PROVEN = 1e-9
# How many schedules each search may choose from, and how many nodes it keeps at a level.
SEARCHES = ((180, 150), (400, 700), (2500, 4000), (10_000, 30_000), (20_000, 200_000))
FEW_SCHEDULES = 2000
MOST_SCHEDULES = 15_000
WIDE_GAP = 1e-3
NEARLY_BINDING = 1e-3
MARGIN_TRIALS = 10


@dataclass(frozen=True)
class Goal:
    """Stop within `gap`, but first spend up to `proof_work` on the optimum. Give up after `most_work`."""

    gap: float
    proof_work: float = 0
    most_work: float = math.inf


@dataclass(eq=False)
class Outcome:
    """`actions` is by year and item. An infinite `bound` proves that no plan meets the limits."""

    rows: Rows
    bound: float
    actions: Ints | None = None
    cost: float = math.inf
    relaxation: Relaxation | None = None

    def offer(self, actions: Ints, totals: Floats) -> None:
        if totals[0] < self.cost and (self.rows.excess(totals) <= 1e-13).all():
            self.actions, self.cost = actions, float(totals[0])

    def within(self, gap: float) -> bool:
        if self.actions is None:
            return self.bound == math.inf
        return self.cost - self.bound <= min(max(gap, PROVEN), 1) * self.cost


@dataclass(eq=False)
class _Branch:
    """The plans that keep `rules`. None of them beats both `bound` and the best plan."""

    rules: tuple[Rule, ...]
    relaxation: Relaxation
    bound: float
    watched: Bools  # limits that a search has broken
    step: int = 0  # in SEARCHES
    schedules: int = 0
    crowded: bool = False
    patience: float = 2  # searches before it may be split


class Closer:
    def __init__(self, relaxer: Relaxer, outcome: Outcome, goal: Goal, effort: Effort) -> None:
        self.relaxer, self.model, self.rows = relaxer, relaxer.model, outcome.rows
        self.outcome, self.goal, self.effort = outcome, goal, effort
        self.first_work = effort.work
        self.tolerance = 1e-7 if goal.proof_work else min(max(goal.gap / 20, 1e-7), 1e-5)

    def close(self, start: Relaxation | None) -> None:
        outcome, effort = self.outcome, self.effort
        relaxation = outcome.relaxation = self.relaxer.solve(self.rows, self.tolerance, effort, start)
        root = _Branch(
            (), relaxation, max(relaxation.bound, outcome.bound), np.zeros(len(self.rows.room), dtype=bool)
        )
        self._offer_rounded(relaxation)
        order = itertools.count()
        branches = [(root.bound, next(order), root)]
        abandoned = math.inf
        while True:
            outcome.bound = min(branches[0][0] if branches else math.inf, abandoned, outcome.cost)
            effort.searching = None if outcome.actions is None else outcome.cost, outcome.bound
            if not branches or branches[0][0] >= self._cutoff() or outcome.within(self._gap()):
                break
            effort.report("search", outcome.bound)
            branch = heapq.heappop(branches)[2]
            if branch is root and not root.schedules:
                self._search(root)
                if not outcome.within(max(self.goal.gap, WIDE_GAP)) and root.crowded:
                    self._round_with_margin(relaxation)
                following = [root]
            elif effort.expired() or effort.work - self.first_work > self.goal.most_work:
                break
            else:
                following = self._advance(branch)
                abandoned = abandoned if following else min(abandoned, branch.bound)
            for child in following:
                heapq.heappush(branches, (child.bound, next(order), child))
        effort.searching = None

    def _gap(self) -> float:
        return 0 if self.effort.work - self.first_work < self.goal.proof_work else self.goal.gap

    def _slack(self) -> float:
        """The allowed gap in money, a little short so that rounding cannot tip the result over it."""
        return 0.99 * min(max(self._gap(), PROVEN), 1) * self.outcome.bound

    def _cutoff(self) -> float:
        return math.inf if self.outcome.actions is None else self.outcome.cost - self._slack()

    def _advance(self, branch: _Branch) -> list[_Branch]:
        """Searches the branch more widely or splits it, and returns what takes its place."""
        rounded = branch.relaxation.rounded
        exhausted = branch.step >= len(SEARCHES)
        far = branch.crowded or branch.bound < (1 - WIDE_GAP) * self.outcome.cost
        if rounded and rounded.split and (exhausted or (far and branch.step >= branch.patience)):
            sides = self._sides(rounded.split, rounded.actions, branch.rules)
            return [self._child(branch, rule) for rule in sides]
        if exhausted:
            return []
        self._search(branch)
        return [branch]

    def _sides(self, split: Rule, actions: Ints, rules: tuple[Rule, ...]) -> tuple[Rule, Rule]:
        """Twins are interchangeable, so the branches ask how many of them take the action, not which."""
        item = int(split.items[0])
        twins = np.flatnonzero(self.model.twins(item))
        for rule in rules:
            twins = twins[np.isin(twins, rule.items) == (item in rule.items)]
        twins = twins[twins != item]
        taking = actions[split.year, twins] == split.action
        at_least = replace(split, items=np.append(twins[taking], item), force=True)
        return at_least, replace(split, items=np.append(twins[~taking], item), force=False)

    def _child(self, parent: _Branch, rule: Rule) -> _Branch:
        rules = (*parent.rules, rule)
        relaxation = self.relaxer.solve(
            self.rows, self.tolerance, self.effort, parent.relaxation, rules, self._cutoff()
        )
        self._offer_rounded(relaxation)
        child = _Branch(rules, relaxation, max(relaxation.bound, parent.bound), parent.watched)
        # Where splitting no longer raises the bound, searching is the better use of time.
        gap = min(self.outcome.cost - parent.relaxation.bound, 0.01 * parent.bound)
        stalled = relaxation.bound - parent.relaxation.bound < 0.02 * gap
        child.patience = parent.patience + 0.5 if stalled and parent.rules else 1
        if child.bound < self._cutoff():
            self._search(child)
        return child

    def _offer_rounded(self, relaxation: Relaxation) -> None:
        if relaxation.rounded is not None:
            self.outcome.offer(relaxation.rounded.actions, self.model.totals(relaxation.rounded.actions))

    def _search(self, branch: _Branch) -> None:
        """Leaves out the limits that seem slack, and searches again with any that the answer breaks."""
        relaxation, model = branch.relaxation, self.model
        first = branch.schedules == 0
        most, width = SEARCHES[branch.step]
        most = branch.schedules = max(most, branch.schedules)
        if relaxation.rounded is None:
            branch.step = len(SEARCHES)
            return
        base = relaxation.rounded.actions
        totals = model.totals(base)
        weights = self.rows.weights(relaxation.prices, len(totals))
        watched = (relaxation.prices > 0) | (self.rows.excess(totals) > -NEARLY_BINDING) | branch.watched
        watched[self.rows.excess(totals).argmax()] = True
        while True:
            rows, prices = self.rows.only(watched), relaxation.prices[watched]
            below = self._cutoff() - relaxation.bound
            plenty = self.relaxer.scheduler.alternatives(
                weights, branch.rules, rows.position, base, below, max(most, FEW_SCHEDULES)
            )
            self.effort.work += 3 * self.relaxer.scheduler.work + 5 * len(plenty.item)
            changes = model.changes(base, plenty.item, plenty.actions)
            if first and not branch.rules and plenty.complete_below < below:
                repairs = repair(self.rows.knapsack(plenty.item, changes, totals), relaxation.prices)
                self._offer(base, plenty, repairs)
            picked = self._most_useful(plenty, weights[1:] @ np.abs(changes[1:]), most)
            listed, changes = plenty.only(picked), changes[:, picked]
            knapsack = rows.knapsack(listed.item, changes, totals)
            found = search(knapsack, prices, self._cutoff() - totals[0], self._slack(), width, self.effort)
            self._offer(base, listed, found.chosen)
            bound = min(totals[0] + found.bound, relaxation.bound + listed.complete_below)
            branch.bound = max(branch.bound, float(bound))
            chosen = picked[:0] if found.chosen is None else found.chosen
            broken = ~watched & (self.rows.excess(totals + changes[:, chosen].sum(axis=1)) > 0)
            if not broken.any():
                break
            branch.watched = branch.watched | broken
            watched |= broken
        branch.crowded = plenty.complete_below < min(below, self._cutoff() - relaxation.bound)
        if found.exhaustive and len(listed.item) == most and most < MOST_SCHEDULES:
            branch.schedules *= 5
        else:
            branch.step += 1

    def _most_useful(self, listed: Alternatives, reach: Floats, most: int) -> Ints:
        """The lowest reduced costs are those of tiny items, so a short list also weighs their reach."""
        if most >= FEW_SCHEDULES or most >= len(reach):
            return np.arange(min(most, len(reach)))
        merit = reach**0.75 / (listed.reduced_cost + 0.02 * self._slack() + 1e-12)
        return np.sort(np.argsort(-merit, kind="stable")[:most])

    def _offer(self, base: Ints, listed: Alternatives, chosen: Ints | None) -> None:
        if chosen is not None:
            actions = with_changes(base, listed.item, listed.actions, chosen)
            self.outcome.offer(actions, self.model.totals(actions))

    def _round_with_margin(self, relaxation: Relaxation) -> None:
        """Tightens each limit that rounding breaks, until the rounded relaxation breaks none."""
        rows, margin = self.rows, np.zeros(len(self.rows.room))
        for _ in range(MARGIN_TRIALS):
            if relaxation.rounded is None or self.effort.expired():
                return
            excess = rows.excess(self.model.totals(relaxation.rounded.actions))
            if (excess <= 0).all():
                return
            margin += np.where(excess > 0, 2 * excess, 0)
            tighter = replace(rows, room=rows.room - margin * rows.scale)
            relaxation = self.relaxer.solve(tighter, self.tolerance, self.effort, relaxation)
            self._offer_rounded(relaxation)
            self._search(_Branch((), relaxation, 0.0, margin > 0))
            if self.outcome.within(max(self.goal.gap, WIDE_GAP)):
                return
