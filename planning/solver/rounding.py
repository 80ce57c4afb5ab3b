"""Turns fractional solutions into whole schedules."""

import numpy as np

from planning.solver.effort import Effort
from planning.solver.knapsack import Knapsack, relax
from planning.solver.model import Model
from planning.solver.problem import Floats, Ints
from planning.solver.rows import Rows, changes_from, with_changes

MOST_OWNERS = 400


def share_out(
    model: Model, rows: Rows, actions: Ints, item: Ints, schedule: Ints, version: Ints, penalty: float
) -> Ints:
    """Solves the relaxation over the given schedules and rounds it, which moves at most one item a row.

    With many items, runs of them move together, to schedules of one `version`. The few runs that end up
    split are then solved again in shorter runs.
    """
    totals = model.totals(actions)
    changes = changes_from(model, actions, item, schedule)
    open_ = np.arange(len(item))
    chosen = [open_[:0]]
    while len(open_):
        owners, owner = np.unique(item[open_], return_inverse=True)
        single = len(owners) <= MOST_OWNERS
        first_version = np.full(len(owners), len(item) + version.max())
        np.minimum.at(first_version, owner, version[open_])
        rank = np.argsort(np.argsort(first_version, kind="stable"))
        run = rank[owner] * min(MOST_OWNERS, len(owners)) // len(owners)
        moves, move = np.unique(run * (version.max() + 1) + version[open_], return_inverse=True)
        move_run = moves // (version.max() + 1)
        sums = np.array([np.bincount(move, row) for row in changes[:, open_]])
        relaxed = relax(rows.knapsack(move_run, sums, totals), penalty)
        if relaxed is None:
            break
        if single:
            chosen.append(open_[np.isin(move, largest_shares(move_run, relaxed.share))])
            break
        whole = relaxed.share > 1 - 1e-9
        chosen.append(open_[whole[move]])
        totals = totals + sums[:, whole].sum(axis=1)
        open_ = open_[np.isin(run, move_run[(relaxed.share > 1e-9) & ~whole])]
    return with_changes(actions, item, schedule, np.concatenate(chosen))


def largest_shares(owner: Ints, share: Floats) -> Ints:
    """Each owner's change with the largest share, unless no change at all has a larger one."""
    order = np.lexsort((-share, owner))
    leading = order[np.diff(owner[order], prepend=-1) != 0]
    return leading[share[leading] > 1 - np.bincount(owner, share)[owner[leading]]]


def round_with_margin(knapsack: Knapsack, penalty: float, effort: Effort) -> Ints | None:
    """Tightens each row that rounding breaks, until the rounded relaxation breaks none."""
    margin = np.zeros(len(knapsack.room))
    for _ in range(30):
        tighter = Knapsack(knapsack.owner, knapsack.cost, knapsack.use, knapsack.room - margin)
        relaxed = relax(tighter, penalty)
        if relaxed is None or effort.expired():
            break
        chosen = largest_shares(knapsack.owner, relaxed.share)
        excess = knapsack.use[:, chosen].sum(axis=1) - knapsack.room
        if (excess <= 0).all():
            return chosen
        if relaxed.excess.max() > 1e-9:
            break
        margin += np.where(excess > 0, excess + 0.2 * margin, 0)
    return None
