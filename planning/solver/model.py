"""The problem as the solver sees it: what any schedule of any item costs, and uses of each limit."""

import numpy as np

from planning.solver.checks import allowed_actions
from planning.solver.problem import Bools, Floats, Ints, Problem
from planning.solver.tree import Tree


class Model:
    """Totals are vectors of 1 + 4 × years: the cost, then FEC, DEC, spend and crew hours by year."""

    def __init__(self, problem: Problem, tree: Tree) -> None:
        items, sections, kinds = problem.items, problem.sections, problem.kinds
        self.kinds, self.years, self.size = kinds, problem.years, len(items.kind)
        self.kind = np.asarray(items.kind, dtype=np.intp)
        self.quantity = np.asarray(items.quantity, dtype=float)
        self.rate = np.array(items.rate, dtype=float)
        self.allowed = allowed_actions(problem)
        self.discount = (1.0 + problem.interest) ** -np.arange(1.0, self.years + 1)

        share = tree.customers_interrupted / np.sum(sections.customers)
        self.base = np.zeros((4, self.years))
        self.base[0] = (share * sections.base_rate).sum()
        self.base[1] = (share * sections.base_rate * sections.base_repair_hours).sum()
        corrective, hours = np.array([(k.corrective_cost, k.repair_hours) for k in kinds]).reshape(-1, 2).T
        # What one failure of each item adds to the corrective cost, FEC and DEC.
        self.per_failure = np.array(
            [corrective[self.kind], share[items.section], share[items.section] * hours[self.kind]]
        )

        self.choices = 1 + max((len(kind.actions) for kind in kinds), default=0)
        self.action_type = np.int8 if self.choices <= 127 else np.int16
        table = np.zeros((len(kinds), self.choices, 3))
        for row, kind in zip(table, kinds, strict=True):
            row[0, 0] = kind.ageing
            for cell, action in zip(row[1:], kind.actions, strict=False):
                cell[:] = action.multiplier or 0.0, action.cost, action.crew_hours
        self.multiplier, self.unit_cost, self.unit_hours = table.transpose(2, 0, 1).copy()

        # Row of each vegetation item in `untrimmed` (by year) and `trimmed` (by age), or -1.
        self.vegetation = np.full(self.size, -1)
        self.untrimmed = self.trimmed = np.zeros((0, self.years))
        if (vegetation := problem.vegetation) is not None and len(vegetation.item):
            self.vegetation[vegetation.item] = np.arange(len(vegetation.item))
            self.rate[vegetation.item] = 1.0
            steps = np.arange(1.0, self.years + 1)
            self.untrimmed = _look_up(vegetation.rate_by_age, vegetation.years_since_trim[:, None] + steps)
            self.trimmed = _look_up(vegetation.rate_by_age, np.tile(steps, (len(vegetation.item), 1)))

    def rates(self, items: Ints, actions: Ints) -> Floats:
        """Failure rates by year and item, for `actions[year, position in items]`."""
        rates = self.multiplier.take(self.kind[items] * self.choices + actions)
        rates[0] *= self.rate[items]
        for year in range(1, self.years):
            rates[year] *= rates[year - 1]
        if len(self.trimmed):
            where = np.flatnonzero(self.vegetation[items] >= 0)
            rows, year_of = self.vegetation[items[where]], np.arange(self.years)[:, None]
            last_trim = np.maximum.accumulate(np.where(actions[:, where] > 0, year_of, -1))
            trimmed = self.trimmed[rows, year_of - np.maximum(last_trim, 0)]
            rates[:, where] = np.where(last_trim < 0, self.untrimmed[rows].T, trimmed)
        return rates

    def usage(self, items: Ints, actions: Ints) -> Floats:
        """The totals of each given schedule, one in each column."""
        usage = np.empty((1 + 4 * self.years, len(items)))
        if not len(items):
            return usage
        fec, dec, spend, hours = usage[1:].reshape(4, self.years, -1)
        rates, cells = self.rates(items, actions), self.kind[items] * self.choices + actions
        corrective, fec_weight, dec_weight = self.per_failure[:, items]
        quantity = self.quantity[items]
        np.multiply(rates, fec_weight, out=fec)
        np.multiply(rates, dec_weight, out=dec)
        np.multiply(self.unit_cost.take(cells), quantity, out=spend)
        np.multiply(self.unit_hours.take(cells), quantity, out=hours)
        usage[0] = np.einsum("t,ti->i", self.discount, spend + rates * corrective)
        return usage

    def changes(self, plan: Ints, items: Ints, actions: Ints) -> Floats:
        """What giving each item the schedule beside it would add to the totals of a plan."""
        return self.usage(items, actions) - self.usage(items, plan[:, items])

    def twins(self, item: int) -> Bools:
        """The items that could swap schedules with this one and change no total, itself included."""
        alike = self.kind == self.kind[item]
        for trait in (self.quantity, self.rate, self.per_failure[1], self.vegetation):
            alike &= trait == trait[item]
        alike[list(self.allowed)] = False
        return np.arange(self.size) == item if item in self.allowed else alike

    def totals(self, actions: Ints) -> Floats:
        """The totals of a whole plan, without the sections' base rates."""
        totals = np.zeros(1 + 4 * self.years)
        for start in range(0, self.size, 8192):
            items = np.arange(start, min(start + 8192, self.size))
            totals += self.usage(items, actions[:, start : start + 8192]).sum(axis=1)
        return totals


def _look_up(table: Floats, ages: Floats) -> Floats:
    ages = np.minimum(ages, table.shape[1] - 1)
    below = np.take_along_axis(table, np.floor(ages).astype(int), axis=1)
    above = np.take_along_axis(table, np.ceil(ages).astype(int), axis=1)
    return below + (above - below) * (ages % 1)
