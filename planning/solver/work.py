"""Lists a plan's actions with what each is worth."""

import numpy as np

from planning.solver.model import Model
from planning.solver.problem import DEC, FEC, Floats, Ints
from planning.solver.results import Work


def value_work(model: Model, actions: Ints, prices: Floats) -> Work:
    """`actions` is by year and item, and `prices` by measure and year."""
    years = []
    for year in range(model.years):
        item = np.flatnonzero(actions[year])
        schedule = actions[:, item]
        action, skipped = schedule[year], schedule.copy()
        skipped[year] = 0
        avoided = model.rates(item, skipped) - model.rates(item, schedule)
        per_failure = np.array([model.discount, prices[FEC], prices[DEC]]).T @ model.per_failure[:, item]
        value = (avoided * per_failure).sum(axis=0)
        kind, quantity, failures = model.kind[item], model.quantity[item], avoided.sum(axis=0)
        columns = (
            item,
            np.full(len(item), year + 1),
            action,
            model.unit_cost[kind, action] * quantity,
            model.unit_hours[kind, action] * quantity,
            failures,
            failures * model.per_failure[1, item],
            value,
        )
        order = np.argsort(-value, kind="stable")
        years.append([column[order] for column in columns])
    return Work(*(np.concatenate(parts) for parts in zip(*years, strict=True)))
