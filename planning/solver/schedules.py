"""Each item's best and near-best schedules at given prices: shortest paths over its conditions."""

from dataclasses import dataclass

import numpy as np

from planning.solver.batches import Batch, make_batches
from planning.solver.model import Model
from planning.solver.problem import Floats, Ints


@dataclass(frozen=True, eq=False)
class Alternatives:
    """Schedules by rising reduced cost. Every one left out has a reduced cost of at least `complete_below`."""

    item: Ints
    actions: Ints
    reduced_cost: Floats
    complete_below: float

    def first(self, count: int) -> "Alternatives":
        if count >= len(self.item):
            return self
        limit = min(float(self.reduced_cost[count]), self.complete_below)
        return Alternatives(self.item[:count], self.actions[:, :count], self.reduced_cost[:count], limit)

    def below(self, reduced_cost: float) -> "Alternatives":
        return self.first(int(np.searchsorted(self.reduced_cost, reduced_cost)))


class Scheduler:
    """`weights` puts a price on each entry of the model's totals, the cost included."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.batches = make_batches(model)

    def best(self, weights: Floats) -> Ints:
        """The cheapest schedule of every item, as action numbers by year and item."""
        actions = np.zeros((self.model.years, self.model.size), dtype=self.model.action_type)
        for batch in self.batches:
            charge, onward = self._cost_to_go(batch, weights)
            size = len(batch.items)
            position, condition = np.arange(size), np.zeros(size, dtype=np.intp)
            chosen = np.empty((self.model.years, size), dtype=actions.dtype)
            for year, after in enumerate(batch.conditions.after):
                targets = after.take(condition, axis=1)
                values = onward[year].take(targets * size + position)
                values += charge[year]
                cells = _first_lowest(values) * size + position
                condition, chosen[year] = targets.take(cells), batch.action.take(cells)
            actions[:, batch.items] = chosen
        return actions

    def alternatives(self, weights: Floats, base: Ints, below: float, most: int) -> Alternatives:
        """Up to `most` schedules, other than those of `base`, whose reduced cost is under `below`."""
        found = Alternatives(np.zeros(0, dtype=np.intp), base[:, :0], np.zeros(0), below)
        for batch in self.batches:
            more = self._near_best(batch, weights, found.complete_below, most)
            other = (more.actions != base[:, more.item]).any(axis=0)
            reduced = np.concatenate([found.reduced_cost, more.reduced_cost[other]])
            order = np.argsort(reduced, kind="stable")
            item = np.concatenate([found.item, more.item[other]])
            actions = np.hstack([found.actions, more.actions[:, other]])
            found = Alternatives(item[order], actions[:, order], reduced[order], more.complete_below).first(
                most
            )
        return found.below(found.complete_below) if found.complete_below > 0 else found

    def _near_best(self, batch: Batch, weights: Floats, below: float, most: int) -> Alternatives:
        """The cost to go is exact, so each partial schedule kept has a completion at its reduced cost."""
        charge, onward = self._cost_to_go(batch, weights)
        size = len(batch.items)
        position, condition, reduced = np.arange(size), np.zeros(size, dtype=np.intp), np.zeros(size)
        steps = []
        for year, after in enumerate(batch.conditions.after):
            targets = after.take(condition, axis=1)
            values = onward[year].take(targets * size + position) + charge[year].take(position, axis=1)
            values -= values.min(axis=0)
            values += reduced
            kept = np.flatnonzero(values.ravel() < below if below > 0 else values.ravel() <= 0)
            if len(kept) > size + most:
                order = np.argpartition(values.take(kept), size + most)
                below = min(below, float(values.take(kept[order[size + most]])))
                kept = np.sort(kept[order[: size + most]])
            choice, parent = np.divmod(kept, len(position))
            position, condition, reduced = position[parent], targets.take(kept), values.take(kept)
            steps.append((batch.action[choice, position], parent))
        actions = np.empty((self.model.years, len(position)), dtype=batch.action.dtype)
        path = np.arange(len(position))
        for year, (action, parent) in reversed(list(enumerate(steps))):
            actions[year], path = action[path], parent[path]
        return Alternatives(batch.items[position], actions, reduced, below)

    def _cost_to_go(self, batch: Batch, weights: Floats) -> tuple[Floats, list[Floats]]:
        """By year: the charge for each choice, and the least cost from arriving in each condition on."""
        fec, dec, spend, hours = weights[1:].reshape(4, -1)
        discount = weights[0] * self.model.discount
        per_rate = np.einsum("mt,mi->ti", np.array([discount, fec, dec]), batch.per_unit)
        charge = (discount + spend)[:, None, None] * batch.resources[0]
        if hours.any():
            charge += hours[:, None, None] * batch.resources[1]
        if batch.barred is not None:
            charge += batch.barred
        onward = [batch.profile[-1] * per_rate[-1]]
        for year in range(self.model.years - 1, 0, -1):
            after, least = batch.conditions.after[year], None
            for targets, price in zip(after, charge[year], strict=True):
                value = onward[-1].take(targets, axis=0)
                value += price
                least = value if least is None else np.minimum(least, value, out=least)
            assert least is not None
            least += batch.profile[year - 1] * per_rate[year - 1]
            onward.append(least)
        return charge, onward[::-1]


def _first_lowest(values: Floats) -> Ints:
    """`argmin` over the first axis, which NumPy does slowly when that axis is short."""
    least, choice = values[0], np.zeros(values.shape[1], dtype=np.intp)
    for row in range(1, len(values)):
        np.maximum(choice, (values[row] < least) * row, out=choice)
        least = np.minimum(least, values[row])
    return choice
