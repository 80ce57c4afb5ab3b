"""Finds the limits' prices, and with them a lower bound, by column generation over blocks of items."""

import math
from dataclasses import dataclass

import numpy as np

from planning.solver.effort import Effort
from planning.solver.knapsack import Relaxed, relax
from planning.solver.problem import Floats, Ints
from planning.solver.rounding import share_out
from planning.solver.rows import TOLERANCE, Rows
from planning.solver.schedules import Scheduler

BLOCKS = 40
MOST_ROUNDS = 400
REMEMBERED = 8
SMOOTHING = 0.5


@dataclass(frozen=True, eq=False)
class Column:
    """A schedule for every item, with the totals of each block and of all."""

    actions: Ints
    blocks: Floats
    totals: Floats


@dataclass(frozen=True, eq=False)
class Relaxation:
    """`bound` holds at `prices`, and is infinite when not even fractions of schedules meet the limits.

    `rounded` is the fractional optimum with its few split items rounded. It may break a limit.
    """

    bound: float
    prices: Floats
    rounded: Ints
    penalty: float


class Relaxer:
    """Remembers its last columns, which start the next solve close to its answer."""

    def __init__(self, scheduler: Scheduler) -> None:
        self.scheduler, self.model = scheduler, scheduler.model
        model = self.model
        # Alike items share a block: they change schedule at about the same prices.
        worth = model.rate * model.per_failure[1] / np.maximum(model.quantity, 1e-9)
        order = np.argsort(worth / np.maximum(model.unit_cost.max(axis=1, initial=0)[model.kind], 1e-9))
        self.blocks = max(min(BLOCKS, model.size), 1)
        block = np.arange(model.size) * self.blocks // max(model.size, 1)
        self.members = [np.sort(part) for part in np.split(order, np.flatnonzero(np.diff(block)) + 1)]
        self.order = np.concatenate(self.members)
        self.length = 1 + 4 * model.years
        self.cheapest = self._extreme(slice(0, 1))
        years = model.years
        self.safest = self._extreme(slice(1, 1 + years))
        self.idlest = self._extreme(slice(1 + 2 * years, None))
        self.recent: list[Column] = []

    def _extreme(self, entries: slice) -> Column:
        weights = np.zeros(self.length)
        weights[entries] = 1
        return self.column(self.scheduler.best(weights))

    def column(self, actions: Ints) -> Column:
        blocks = np.zeros((self.length, self.blocks))
        for start in range(0, self.model.size, 4096):
            items = self.order[start : start + 4096]
            usage = self.model.usage(items, actions.take(items, axis=1))
            block = np.arange(start, start + len(items)) * self.blocks // self.model.size
            starts = np.flatnonzero(np.diff(block, prepend=-1))
            blocks[:, block[starts]] += np.add.reduceat(usage, starts, axis=1)
        return Column(actions, blocks, blocks.sum(axis=1))

    def solve(self, rows: Rows, tolerance: float, effort: Effort) -> Relaxation:
        """Stops when the bound is within the fraction `tolerance` of the relaxation's optimum."""
        columns = [self.cheapest, self.safest, self.idlest, *self.recent]
        dearest = max(column.totals[0] for column in columns) or 1.0
        penalty = 100 * dearest
        bound, prices, centre = float(self.cheapest.totals[0]), np.zeros(len(rows.room)), columns[-1]
        smoothing = 0.0
        mix = None
        for _ in range(MOST_ROUNDS):
            latest = self._master(columns, centre, rows, penalty)
            if latest is None:
                break
            mix = latest
            if effort.expired():
                break
            settled = mix.cost - bound <= tolerance * abs(mix.cost)
            if not settled:
                trial = smoothing * prices + (1 - smoothing) * mix.relaxed.prices
                column = self.column(self.scheduler.best(rows.weights(trial, self.length)))
                value = float(column.totals[0] + trial @ rows.excess(column.totals))
                if value > bound:
                    bound, prices, centre = value, trial, column
                    effort.report("bound", None, bound)
                at_master = column.totals[0] + mix.relaxed.prices @ rows.excess(column.totals)
                helps = at_master < mix.cost - 1e-3 * tolerance * abs(mix.cost)
                settled = not helps and not smoothing
                smoothing = SMOOTHING if helps and prices.any() else 0.0
                columns.append(column)
            broken = mix.relaxed.excess.max() > 1e-10
            if broken and (settled or bound > dearest) and self._impossible(rows, mix.relaxed.prices):
                return Relaxation(math.inf, prices, centre.actions, penalty)
            if settled:
                if not broken or penalty > 1e9 * dearest:
                    break
                penalty *= 100
        if mix is None:
            return Relaxation(bound, prices, centre.actions, penalty)
        used = {int(index) for index in mix.source[mix.relaxed.share > 1e-9]}
        used.update(range(len(columns) - REMEMBERED, len(columns)))
        self.recent = [columns[index] for index in sorted(used) if index >= 3][-4 * REMEMBERED :]
        return Relaxation(bound, prices, self._round(mix, columns, rows, penalty), penalty)

    def _impossible(self, rows: Rows, prices: Floats) -> bool:
        """Farkas' proof: every plan breaks the limits' weighted sum."""
        prices = prices / prices.max()
        least = self.model.totals(self.scheduler.best(rows.weights(prices, self.length, cost=0)))
        return bool(prices @ rows.excess(least) > TOLERANCE)

    def _master(self, columns: list[Column], centre: Column, rows: Rows, penalty: float) -> "_Mix | None":
        changes = np.stack([column.blocks - centre.blocks for column in columns], axis=2)
        # A block often has the same schedules in several columns.
        marks = np.einsum("r,rbc->bc", np.sqrt(np.arange(2.0, self.length + 2)), changes)
        order = np.argsort(marks, axis=1, kind="stable")
        ranked = np.take_along_axis(marks, order, axis=1)
        block, rank = np.nonzero((np.diff(ranked, axis=1, prepend=-math.inf) > 0) & (ranked != 0))
        source = order[block, rank]
        relaxed = relax(rows.knapsack(block, changes[:, block, source], centre.totals), penalty)
        return relaxed and _Mix(relaxed, centre.totals[0] + relaxed.cost, centre, block, source)

    def _round(self, mix: "_Mix", columns: list[Column], rows: Rows, penalty: float) -> Ints:
        """Gives each block its main column, then shares out the items of the blocks that mix several."""
        actions = mix.centre.actions.copy()
        items, schedules = [], []
        used = mix.relaxed.share > 1e-9
        for block in np.unique(mix.block[used]):
            here = np.flatnonzero(used & (mix.block == block))
            members = self.members[block]
            shares = np.append(mix.relaxed.share[here], 1 - mix.relaxed.share[here].sum())
            sources = [*(columns[index] for index in mix.source[here]), mix.centre]
            main, *others = (sources[i] for i in np.argsort(-shares, kind="stable") if shares[i] > 1e-9)
            actions[:, members] = main.actions[:, members]
            for other in others:
                items.append(members)
                schedules.append(other.actions[:, members])
        if not items or self.blocks == self.model.size:
            return actions
        item, schedule = np.concatenate(items), np.hstack(schedules)
        version = np.repeat(np.arange(len(items)), [len(members) for members in items])
        differs = (schedule != actions[:, item]).any(axis=0)
        return share_out(
            self.model, rows, actions, item[differs], schedule[:, differs], version[differs], penalty
        )


@dataclass(frozen=True, eq=False)
class _Mix:
    """The master's solution: the share that each block takes of a column in place of `centre`."""

    relaxed: Relaxed
    cost: float
    centre: Column
    block: Ints
    source: Ints
