"""Breadth-first branch and bound for a knapsack, with a whole level of the tree in each NumPy operation.

Any prices on the rows give a lower bound on what a partial choice can become. The best of many such bounds
comes close to the linear relaxation at that node, for the price of one matrix product for all nodes.
"""

import math
from dataclasses import dataclass

import numpy as np

from planning.solver.effort import Effort
from planning.solver.knapsack import Knapsack
from planning.solver.problem import Floats, Ints

PRICE_SETS = 48
BREED_ABOVE = 300
SAME = 1e-14
CELLS = 200_000
# A search this narrow is finished even past the time limit, since it may give the only plan.
QUICK_WIDTH = 150


@dataclass(frozen=True, eq=False)
class Found:
    """The best changes found under the cut-off, if any. No solution costs less than `bound`."""

    chosen: Ints | None
    bound: float
    exhaustive: bool


def search(
    knapsack: Knapsack, prices: Floats, cutoff: float, gap: float, width: int, effort: Effort
) -> Found:
    """The cheapest choice under `cutoff`, to within the absolute `gap`.

    A level keeps its `width` most promising nodes. If none had to be dropped, the answer is proven.
    """
    levels = _Levels(knapsack, prices)
    bounds = _Bounds(levels, prices)
    room = knapsack.room[:, None]
    nodes = np.zeros((1 + len(room), 1))
    best: tuple[int, int] | None = None
    lowest_dropped = math.inf
    if (room >= 0).all() and cutoff > 0:
        best, cutoff = (-1, 0), -gap
    # No choice costs this much, so a node bounded above it cannot meet the rows.
    ceiling = 1 - 1.001 * levels.least_from(-levels.options[:1], 0)[0, 0]
    history: list[Ints] = []
    for level in range(levels.count):
        if width > QUICK_WIDTH and effort.expired():
            lowest_dropped = -math.inf
            break
        options = levels.options[:, levels.starts[level] : levels.starts[level + 1]]
        quick = (bounds.first @ nodes)[:, None] + (bounds.first @ options + bounds.offset[0, level + 1])
        kept: Ints = np.flatnonzero(quick.ravel() < cutoff)
        if len(kept) > 8 * width:
            kept, dropped = _most_promising(kept, quick.take(kept), 8 * width)
            lowest_dropped = min(lowest_dropped, dropped)
        effort.work += 500 + len(kept) + quick.size // 20
        parent, option = np.divmod(kept, options.shape[1])
        nodes = nodes.take(parent, axis=1) + options.take(option, axis=1)
        if len(kept) > BREED_ABOVE:
            bounds.breed(nodes, level + 1)
        bound = bounds.of(nodes, level + 1)
        bound[(nodes[1:] > room - levels.least_to_come[:, level + 1, None]).any(axis=0)] = math.inf

        complete = np.where((nodes[1:] <= room).all(axis=0), nodes[0], math.inf)
        if len(kept) and complete.min() < cutoff:
            best, cutoff = (level, int(kept[complete.argmin()])), float(complete.min()) - gap
        alive: Ints = np.flatnonzero(bound < min(cutoff, ceiling))
        if len(alive) > min(width, 64):
            alive = alive[_undominated(nodes.take(alive, axis=1), bounds.mixer)]
        if len(alive) > width:
            alive, dropped = _most_promising(alive, bound[alive], width)
            lowest_dropped = min(lowest_dropped, dropped)
        history.append(kept[alive].astype(np.int32))
        nodes = nodes.take(alive, axis=1)
        if not len(alive):
            break
    chosen = None if best is None else levels.trace(history, *best)
    return Found(chosen, min(cutoff, lowest_dropped), lowest_dropped >= cutoff)


class _Levels:
    """One level for each owner. Its options are no change, then its changes: cost first, then the rows."""

    def __init__(self, knapsack: Knapsack, prices: Floats) -> None:
        self.room = knapsack.room
        owners, owner = np.unique(knapsack.owner, return_inverse=True)
        self.count = len(owners)
        # Large owners go first: the relaxation is a close bound once only small ones remain.
        size = np.zeros(self.count)
        np.maximum.at(size, owner, prices @ np.abs(knapsack.use))
        rank = np.argsort(np.argsort(-size, kind="stable"))
        level = np.concatenate([np.arange(self.count), rank[owner]])
        order = np.argsort(level, kind="stable")
        self.change = order - self.count
        changes = np.vstack([knapsack.cost, knapsack.use])
        self.options = np.hstack([np.zeros((len(changes), self.count)), changes]).take(order, axis=1)
        self.starts = np.searchsorted(level[order], np.arange(self.count + 1))
        self.least_to_come = self.least_from(self.options[1:], 0)

    def least_from(self, values: Floats, level: int) -> Floats:
        """For each row of values of the options from `level` on, the least sum from each level to the end."""
        sums = np.zeros((len(values), self.count + 1))
        if level < self.count:
            least = np.minimum.reduceat(values, self.starts[level:-1] - self.starts[level], axis=1)
            sums[:, level:-1] = np.cumsum(least[:, ::-1], axis=1)[:, ::-1]
        return sums

    def trace(self, history: list[Ints], level: int, code: int) -> Ints:
        chosen = []
        for step in range(level, -1, -1):
            parent, option = divmod(code, int(self.starts[step + 1] - self.starts[step]))
            if option:
                chosen.append(self.change[self.starts[step] + option])
            if step:
                code = int(history[step - 1][parent])
        return np.array(chosen, dtype=np.intp)


class _Bounds:
    """Sets of prices, each led by a 1 for the cost. The first is the relaxation's and is never replaced."""

    def __init__(self, levels: _Levels, prices: Floats) -> None:
        self.levels = levels
        self.random = np.random.default_rng(0)
        self.mixer = self.random.uniform(1, 2, len(prices))
        spread = np.abs(levels.options).sum(axis=1)
        # The price at which a row would weigh as much as the cost.
        self.natural = np.maximum(spread[0] / np.maximum(spread[1:], SAME) / len(prices), prices)
        self.credit = 0.0
        self.first = np.concatenate([[1.0], prices])
        self.sets = np.vstack([self.first, self._mutants(self.first[None], PRICE_SETS)])
        self.offset = self._offsets(self.sets, 0)

    def of(self, nodes: Floats, level: int) -> Floats:
        bound = np.empty(nodes.shape[1])
        step = CELLS // len(self.sets)
        for start in range(0, len(bound), step):
            values = self.sets @ nodes[:, start : start + step]
            values += self.offset[:, level, None]
            values.max(axis=0, out=bound[start : start + step])
        return bound

    def breed(self, nodes: Floats, level: int) -> None:
        """Tries variations of the sets on a sample of nodes, and keeps those that bound some node best."""
        count = nodes.shape[1]
        sample = nodes[:, :: max(count // 128, 1)]
        remaining = self.levels.options.shape[1] - self.levels.starts[level]
        # Breeding may take about as long as bounding does. The first levels, of large owners, need it most.
        self.credit += count * (1 + 30 / level)
        generations, self.credit = divmod(self.credit, 5000 + 8 * remaining)
        for _ in range(min(int(generations), 4)):
            mutants = self._mutants(self.sets, 128)
            sets = np.vstack([self.sets, mutants])
            offset = np.vstack([self.offset, self._offsets(mutants, level)])
            winners = (sample.T @ sets.T + offset[:, level]).argmax(axis=1)
            wins = np.bincount(winners, minlength=len(sets))
            wins[0] = count
            kept = np.argsort(-wins, kind="stable")[: max(np.count_nonzero(wins), PRICE_SETS // 2)]
            self.sets, self.offset = sets[kept], offset[kept]

    def _mutants(self, sets: Floats, count: int) -> Floats:
        random, rows = self.random, len(self.natural)
        parent, towards, away = sets[random.integers(len(sets), size=(3, count)), 1:]
        reach = 10 ** random.uniform(-2, 0.3, (count, 1))
        noise = random.standard_normal((count, rows)) * (parent + 0.2 * self.natural) * reach
        noise *= random.random((count, rows)) < max(0.3, 2 / rows)
        stretch = np.exp(reach * random.standard_normal((count, 1)))
        prices = parent * stretch + noise + (towards - away) * random.random((count, 1)) ** 2
        return np.column_stack([np.ones(count), np.clip(prices, 0, 1e3 * self.natural)])

    def _offsets(self, sets: Floats, level: int) -> Floats:
        levels = self.levels
        to_come = levels.least_from(sets @ levels.options[:, levels.starts[level] :], level)
        return to_come - (sets[:, 1:] @ levels.room)[:, None]


def _most_promising(nodes: Ints, bound: Floats, count: int) -> tuple[Ints, float]:
    order = np.argpartition(bound, count)
    return nodes[np.sort(order[:count])], float(bound[order[count]])


def _undominated(nodes: Floats, mixer: Floats) -> Ints:
    """Drops nodes that another matches or beats throughout: all with one row, else only neighbours."""
    order = np.argsort(mixer @ nodes[1:])
    nodes = nodes.take(order, axis=1)
    keep = np.ones(len(order), dtype=bool)
    if len(mixer) == 1:
        keep[1:] = nodes[0, 1:] < np.minimum.accumulate(nodes[0])[:-1]
        return order[keep]
    keep[1:] = (np.abs(np.diff(nodes[1:], axis=1)) > SAME).any(axis=0)
    if keep.all():
        return order
    run = np.cumsum(keep) - 1
    cheapest = np.flatnonzero(nodes[0] == np.minimum.reduceat(nodes[0], np.flatnonzero(keep))[run])
    return order[cheapest[np.diff(run[cheapest], prepend=-1) > 0]]
