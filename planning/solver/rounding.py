"""Turns fractional solutions into whole schedules."""

from dataclasses import dataclass

import numpy as np

from planning.solver.knapsack import Knapsack, relax
from planning.solver.model import Model
from planning.solver.problem import Floats, Ints
from planning.solver.rows import Rows
from planning.solver.schedules import Rule, with_changes

MOST_OWNERS = 400
MOST_REPAIRS = 300


@dataclass(frozen=True, eq=False)
class Rounded:
    """Whole schedules, and the choice whose rounding mattered most, if any had to be rounded."""

    actions: Ints
    split: Rule | None


def share_out(
    model: Model, rows: Rows, actions: Ints, item: Ints, schedule: Ints, version: Ints, penalty: float
) -> Rounded:
    """Solves the relaxation over the given schedules and rounds it, which moves at most one item a row.

    With many items, runs of them move together, to schedules of one `version`. The few runs that end up
    split are then solved again in shorter runs.
    """
    totals, changes = model.totals(actions), model.changes(actions, item, schedule)
    versions = int(version.max(initial=0)) + 1
    undecided = np.arange(len(item))
    while len(undecided):
        _, first, owner = np.unique(item[undecided], return_index=True, return_inverse=True)
        run = np.argsort(np.argsort(first))[owner] * min(MOST_OWNERS, len(first)) // len(first)
        moves, move = np.unique(run * versions + version[undecided], return_inverse=True)
        sums = np.array([np.bincount(move, row) for row in changes[:, undecided]], dtype=float)
        knapsack = rows.knapsack(moves // versions, sums, totals)
        relaxed = relax(knapsack, penalty)
        if relaxed is None:
            break
        if len(first) <= MOST_OWNERS:
            stake = np.abs(knapsack.cost) + relaxed.prices @ np.abs(knapsack.use)
            stake *= np.minimum(relaxed.share, 1 - relaxed.share)
            split = _first_difference(actions, item, schedule, undecided[stake[move].argmax()])
            chosen = undecided[np.isin(move, _largest_shares(knapsack.owner, relaxed.share))]
            return Rounded(with_changes(actions, item, schedule, chosen), split if stake.max() > 0 else None)
        whole = relaxed.share > 1 - 1e-9
        actions = with_changes(actions, item, schedule, undecided[whole[move]])
        totals = totals + sums[:, whole].sum(axis=1)
        undecided = undecided[np.isin(run, knapsack.owner[(relaxed.share > 1e-9) & ~whole])]
    return Rounded(actions, None)


def repair(knapsack: Knapsack, prices: Floats) -> Ints | None:
    """Greedy changes until no row is broken, each wasting the least for the excess that it removes."""
    use, excess = knapsack.use, -knapsack.room
    urgency = 1 / np.maximum(np.abs(use).sum(axis=1), 1e-14)
    free = np.ones(len(knapsack.cost), dtype=bool)
    chosen: list[int] = []
    for _ in range(MOST_REPAIRS):
        if (excess <= 0).all():
            return np.array(chosen, dtype=np.intp)
        growth = np.maximum(use + excess[:, None], 0) - np.maximum(excess, 0)[:, None]
        gain = -(urgency @ growth)
        helpful = np.flatnonzero(free & (gain > 0))
        if not len(helpful):
            urgency[excess > 0] *= 2
            continue
        waste = knapsack.cost[helpful] + prices @ growth[:, helpful]
        best = int(helpful[(waste / gain[helpful]).argmin()])
        chosen.append(best)
        excess = excess + use[:, best]
        free &= knapsack.owner != knapsack.owner[best]
    return None


def _first_difference(actions: Ints, item: Ints, schedule: Ints, change: int) -> Rule:
    year = int((actions[:, item[change]] != schedule[:, change]).argmax())
    return Rule(item[[change]], year, int(actions[year, item[change]]), force=True)


def _largest_shares(owner: Ints, share: Floats) -> Ints:
    """Each owner's change with the largest share, unless no change at all has a larger one."""
    order = np.lexsort((-share, owner))
    leading = order[np.diff(owner[order], prepend=-1) != 0]
    return leading[share[leading] > 1 - np.bincount(owner, share)[owner[leading]]]
