"""Each item's best and near-best schedules at given prices: shortest paths over its conditions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planning.solver.batches import Batch, make_batches
from planning.solver.model import Model
from planning.solver.outlook import Outlook, look_ahead
from planning.solver.problem import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Rule:
    """A branch of the search: some items all take, or all avoid, an action in a year counted from 0."""

    items: Ints
    year: int
    action: int
    force: bool

    def broken_by(self, actions: Ints) -> Ints:
        return self.items[(actions[self.year, self.items] == self.action) != self.force]


@dataclass(frozen=True, eq=False)
class Alternatives:
    """Schedules by rising reduced cost. None left out has one under `complete_below`."""

    item: Ints
    actions: Ints
    reduced_cost: Floats
    complete_below: float

    def only(self, kept: Ints) -> "Alternatives":
        limit = float(np.delete(self.reduced_cost, kept).min(initial=self.complete_below))
        return Alternatives(self.item[kept], self.actions[:, kept], self.reduced_cost[kept], limit)


class Scheduler:
    """`weights` puts a price on each entry of the model's totals, the cost included."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.batches = make_batches(model)
        # Each item's batch, named by its first item, and its position there.
        self.batch, self.position = np.empty((2, model.size), dtype=np.intp)
        for batch in self.batches:
            self.batch[batch.items], self.position[batch.items] = batch.items[0], np.arange(len(batch.items))
        self.work = sum(500 * model.years + b.cells // 60 for b in self.batches)

    def best(self, weights: Floats, rules: Sequence[Rule] = ()) -> Ints:
        """The cheapest schedule of every item, as action numbers by year and item."""
        actions = np.zeros((self.model.years, self.model.size), dtype=self.model.action_type)
        for batch in self.batches:
            charge, outlook = self._look_ahead(batch, weights, rules)
            size = len(batch.items)
            position, condition = np.arange(size), outlook.start
            chosen = np.empty((self.model.years, size), dtype=actions.dtype)
            for year in range(self.model.years):
                targets, values = outlook.step(year, condition, position)
                values += charge[year]
                cells = _first_lowest(values) * size + position
                condition, chosen[year] = targets.take(cells), batch.action.take(cells)
            actions[:, batch.items] = chosen
        return actions

    def alternatives(
        self, weights: Floats, rules: Sequence[Rule], watched: Ints, base: Ints, below: float, most: int
    ) -> Alternatives:
        """Up to `most` schedules, other than those of `base`, whose reduced cost is under `below`.

        Of an item's schedules that agree on the `watched` entries of the totals, only the cheapest counts.
        """
        is_watched = np.isin(np.arange(1, len(weights)), watched).reshape(2, 2, -1).max(axis=1)
        found = Alternatives(np.zeros(0, dtype=np.intp), base[:, :0], np.zeros(0), below)
        for batch in self.batches:
            costs = self._look_ahead(batch, weights, rules)
            more = _near_best(batch, *costs, is_watched, found.complete_below, most)
            other = (more.actions != base[:, more.item]).any(axis=0)
            reduced = np.concatenate([found.reduced_cost, more.reduced_cost[other]])
            order = np.argsort(reduced, kind="stable")
            item = np.concatenate([found.item, more.item[other]])
            actions = np.hstack([found.actions, more.actions[:, other]])
            found = Alternatives(item, actions, reduced, more.complete_below).only(order[:most])
        return found

    def _look_ahead(self, batch: Batch, weights: Floats, rules: Sequence[Rule]) -> tuple[Floats, Outlook]:
        """The charge for each choice by year, and the least cost that follows it."""
        fec, dec, spend, hours = weights[1:].reshape(4, -1)
        discount = weights[0] * self.model.discount
        per_rate = np.einsum("mt,mi->ti", np.array([discount, fec, dec]), batch.per_unit)
        charge = (discount + spend)[:, None, None] * batch.resources[0]
        if hours.any():
            charge += hours[:, None, None] * batch.resources[1]
        if batch.barred is not None:
            charge += batch.barred
        for rule in rules:
            positions = self.position[rule.items[self.batch[rule.items] == batch.items[0]]]
            ruled_out = (batch.action[:, positions] == rule.action) != rule.force
            charge[rule.year][:, positions] += np.where(ruled_out, math.inf, 0)
        return charge, look_ahead(batch, charge, per_rate)


def _near_best(
    batch: Batch, charge: Floats, outlook: Outlook, watched: Bools, below: float, most: int
) -> Alternatives:
    """Grows schedules year by year. The cost to go is exact, so each one kept ends at its reduced cost.

    `watched` says by year whether the rate, and whether the resources, tell schedules apart.
    """
    size = len(batch.items)
    position, condition, reduced = np.arange(size), outlook.start, np.zeros(size)
    # Schedules with one label are of one item, and have agreed so far on all that is watched.
    label = position
    steps = []
    for year in range(len(charge)):
        targets, values = outlook.step(year, condition, position)
        values += charge[year].take(position, axis=1)
        values -= values.min(axis=0)
        values += reduced
        kept = np.flatnonzero(values.ravel() < below if below > 0 else values.ravel() <= 0)
        choice, parent = np.divmod(kept, len(position))
        label = label[parent] * len(values) + choice if watched[1, year] else label[parent]
        if len(kept) > size and not watched[:, :year].any(axis=0).all():
            number, count = outlook.numbered(year, targets.take(kept))
            future = label * count + number
            order = np.lexsort((values.take(kept), future))
            cheapest = order[np.diff(future[order], prepend=-1) > 0]
            kept, label = kept[cheapest], label[cheapest]
        if len(kept) > size + most:
            order = np.argpartition(values.take(kept), size + most)
            below = min(below, float(values.take(kept[order[size + most]])))
            order = np.sort(order[: size + most])
            kept, label = kept[order], label[order]
        choice, parent = np.divmod(kept, len(position))
        position, condition, reduced = position[parent], targets.take(kept), values.take(kept)
        steps.append((batch.action[choice, position], parent))
        if watched[0, year]:
            number, count = outlook.numbered(year, condition)
            label = label * count + number
        if label.max(initial=0) > 2**32:
            label = np.unique(label, return_inverse=True)[1]
    actions = np.empty((len(steps), len(position)), dtype=batch.action.dtype)
    path = np.arange(len(position))
    for year, (action, parent) in reversed(list(enumerate(steps))):
        actions[year], path = action[path], parent[path]
    return Alternatives(batch.items[position], actions, reduced, below)


def _first_lowest(values: Floats) -> Ints:
    """`argmin` over the first axis, which NumPy does slowly when that axis is short."""
    least, choice = values[0], np.zeros(values.shape[1], dtype=np.intp)
    for row in range(1, len(values)):
        np.maximum(choice, (values[row] < least) * row, out=choice)
        least = np.minimum(least, values[row])
    return choice


def with_changes(plan: Ints, item: Ints, schedule: Ints, chosen: Ints) -> Ints:
    changed = plan.copy()
    changed[:, item[chosen]] = schedule[:, chosen]
    return changed
