"""Finds the limits' prices, and with them a lower bound, by column generation over blocks of items."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planning.solver.effort import Effort
from planning.solver.knapsack import Relaxed, relax
from planning.solver.problem import Floats, Ints
from planning.solver.rounding import Rounded, share_out
from planning.solver.rows import TOLERANCE, Rows
from planning.solver.schedules import Rule, Scheduler

BLOCKS = 40
MOST_ROUNDS = 400
REMEMBERED = 6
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

    `rounded` may break a limit, and is absent if the solve ended early. `columns` start a similar solve
    close to its answer. `penalty` is the price that was put on breaking a limit.
    """

    bound: float
    prices: Floats
    penalty: float
    columns: tuple[Column, ...] = ()
    rounded: Rounded | None = None


@dataclass(frozen=True, eq=False)
class _Mix:
    """The master's solution: the share that each block takes of a column in place of `centre`."""

    relaxed: Relaxed
    cost: float
    centre: Column
    block: Ints
    source: Ints


class Relaxer:
    def __init__(self, scheduler: Scheduler) -> None:
        self.scheduler = scheduler
        self.model = model = scheduler.model
        # Alike items share a block: they change schedule at about the same prices.
        worth = model.rate * model.per_failure[1] / np.maximum(model.quantity, 1e-9)
        order = np.argsort(worth / np.maximum(model.unit_cost.max(axis=1, initial=0)[model.kind], 1e-9))
        self.blocks = max(min(BLOCKS, model.size), 1)
        block = np.arange(model.size) * self.blocks // max(model.size, 1)
        self.members = [np.sort(part) for part in np.split(order, np.flatnonzero(np.diff(block)) + 1)]
        self.order = np.concatenate(self.members)
        self.block = np.empty_like(block)
        self.block[self.order] = block
        self.length = 1 + 4 * model.years
        self.cheapest = self._least(slice(0, 1))
        self.safest = self._least(slice(1, 1 + model.years))
        self.idlest = self._least(slice(1 + 2 * model.years, None))
        self.extremes = (self.cheapest, self.safest, self.idlest)
        self.dearest = float(max(column.totals[0] for column in self.extremes)) or 1.0

    def solve(
        self,
        rows: Rows,
        tolerance: float,
        effort: Effort,
        start: Relaxation | None = None,
        rules: Sequence[Rule] = (),
        cutoff: float = math.inf,
    ) -> Relaxation:
        """Stops within the fraction `tolerance` of the relaxation's optimum, or on reaching `cutoff`."""
        prices, centre, penalty = np.zeros(len(rows.room)), self.cheapest, 100 * self.dearest
        columns = [*self.extremes, *(start.columns if start else ())]
        if start is not None:
            prices, penalty = start.prices, start.penalty
            centre = self._best(rows, prices, rules, effort)
            columns = [*(self._obeying(column, rules, centre) for column in columns), centre]
        bound = float(centre.totals[0] + prices @ rows.excess(centre.totals))
        smoothing, mix = 0.0, None
        for _ in range(MOST_ROUNDS):
            if bound >= cutoff:
                return Relaxation(bound, prices, penalty)
            latest = self._master(columns, centre, rows, penalty, effort)
            mix = latest or mix
            if latest is None or mix is None or effort.expired():
                break
            settled = mix.cost - bound <= tolerance * abs(mix.cost)
            if not settled:
                trial = smoothing * prices + (1 - smoothing) * mix.relaxed.prices
                trial[(mix.relaxed.prices == 0) & (trial < 0.02 * trial.max())] = 0
                column = self._best(rows, trial, rules, effort)
                columns.append(column)
                cost, excess = column.totals[0], rows.excess(column.totals)
                if cost + trial @ excess > bound:
                    bound, prices, centre = float(cost + trial @ excess), trial, column
                helps = cost + mix.relaxed.prices @ excess < mix.cost - 1e-3 * tolerance * abs(mix.cost)
                settled = not helps and not smoothing
                smoothing = SMOOTHING if helps and prices.any() else 0.0
                effort.report("bound", bound)
            broken = mix.relaxed.excess.max() > 1e-10
            if broken and (settled or bound > self.dearest) and self._impossible(rows, mix, rules):
                return Relaxation(math.inf, prices, penalty)
            if settled:
                if not broken or penalty > 1e9 * self.dearest:
                    break
                penalty *= 100
        if mix is None:
            return Relaxation(bound, prices, penalty, (centre,), Rounded(centre.actions, None))
        used = {*mix.source[mix.relaxed.share > 1e-9].tolist(), *range(len(columns))[-REMEMBERED:]}
        kept = [columns[index] for index in sorted(used) if index >= len(self.extremes)]
        rounded = self._round(mix, columns, rows, penalty)
        return Relaxation(bound, prices, penalty, (*kept[-6 * REMEMBERED :], mix.centre), rounded)

    def _least(self, entries: slice) -> Column:
        weights = np.zeros(self.length)
        weights[entries] = 1
        return self._column(self.scheduler.best(weights))

    def _best(self, rows: Rows, prices: Floats, rules: Sequence[Rule], effort: Effort) -> Column:
        effort.work += self.scheduler.work
        return self._column(self.scheduler.best(rows.weights(prices, self.length), rules))

    def _column(self, actions: Ints) -> Column:
        blocks = np.zeros((self.length, self.blocks))
        for start in range(0, self.model.size, 4096):
            items = self.order[start : start + 4096]
            usage = self.model.usage(items, actions.take(items, axis=1))
            block = self.block[items]
            starts = np.flatnonzero(np.diff(block, prepend=-1))
            blocks[:, block[starts]] += np.add.reduceat(usage, starts, axis=1)
        return Column(actions, blocks, blocks.sum(axis=1))

    def _obeying(self, column: Column, rules: Sequence[Rule], lawful: Column) -> Column:
        """The column, with the schedules of `lawful` for the items that break a rule."""
        if not rules:
            return column
        items = np.unique(np.concatenate([rule.broken_by(column.actions) for rule in rules]))
        if not len(items):
            return column
        actions, blocks = column.actions.copy(), column.blocks.copy()
        actions[:, items] = lawful.actions[:, items]
        change = self.model.changes(column.actions, items, actions[:, items])
        np.add.at(blocks.T, self.block[items], change.T)
        return Column(actions, blocks, blocks.sum(axis=1))

    def _impossible(self, rows: Rows, mix: _Mix, rules: Sequence[Rule]) -> bool:
        """Farkas' proof: every plan breaks the limits' weighted sum."""
        prices = mix.relaxed.prices / mix.relaxed.prices.max()
        least = self.model.totals(self.scheduler.best(rows.weights(prices, self.length, cost=0), rules))
        return bool(prices @ rows.excess(least) > TOLERANCE)

    def _master(
        self, columns: list[Column], centre: Column, rows: Rows, penalty: float, effort: Effort
    ) -> _Mix | None:
        changes = np.stack([column.blocks for column in columns], axis=2) - centre.blocks[:, :, None]
        # A block often has the same schedules in several columns.
        marks = np.einsum("r,rbc->bc", np.sqrt(np.arange(2.0, self.length + 2)), changes)
        order = np.argsort(marks, axis=1, kind="stable")
        ranked = np.take_along_axis(marks, order, axis=1)
        block, rank = np.nonzero((np.diff(ranked, axis=1, prepend=-math.inf) > 0) & (ranked != 0))
        source = order[block, rank]
        effort.work += 3000 + 5 * len(block) * len(rows.room)
        relaxed = relax(rows.knapsack(block, changes[:, block, source], centre.totals), penalty)
        if relaxed is None:
            return None
        return _Mix(relaxed, centre.totals[0] + relaxed.cost, centre, block, source)

    def _round(self, mix: _Mix, columns: list[Column], rows: Rows, penalty: float) -> Rounded:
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
                differing = members[(other.actions[:, members] != actions[:, members]).any(axis=0)]
                items.append(differing)
                schedules.append(other.actions[:, differing])
        if not items:
            return Rounded(actions, None)
        version = np.repeat(np.arange(len(items)), [len(members) for members in items])
        return share_out(
            self.model, rows, actions, np.concatenate(items), np.hstack(schedules), version, penalty
        )
