"""Sorts items into batches that share their conditions, and are small enough to stay in the cache."""

import math
from dataclasses import dataclass

import numpy as np

from planning.solver.checks import offered_actions
from planning.solver.conditions import (
    Conditions,
    Multipliers,
    multiplier_conditions,
    multiplier_profile,
    trimming_conditions,
    trimming_profile,
)
from planning.solver.model import Model
from planning.solver.problem import Floats, Ints

CELLS_PER_BATCH = 600_000
MOST_ITEMS_PER_BATCH = 8192
MOST_CONDITIONS = 10_000
FREE, IDLE, DECIDED = range(3)


@dataclass(frozen=True, eq=False)
class Batch:
    """Arrays end in an axis over `items`, or of length 1 where all of them agree."""

    items: Ints
    conditions: Conditions | Multipliers
    action: Ints  # the action number of each choice
    profile: list[Floats]  # by year and condition, the factor on `per_unit`
    per_unit: Floats  # corrective cost, FEC and DEC
    resources: Floats  # spend and crew hours of each choice
    cells: int  # a measure of the work of finding the best schedules
    barred: Floats | None  # by year and choice, infinite where a decision rules it out


def make_batches(model: Model) -> list[Batch]:
    is_vegetation = model.vegetation >= 0
    matters = (model.rate > 0) & model.per_failure.any(axis=0)
    matters[is_vegetation] &= (model.untrimmed + model.trimmed)[model.vegetation[is_vegetation]].any(axis=1)
    role = np.where(matters, FREE, IDLE)
    role[list(model.allowed)] = DECIDED
    variant = (model.kind * 2 + is_vegetation) * 3 + role
    order = np.argsort(variant, kind="stable")
    shapes: dict[tuple[bool, int], list[tuple[Ints, list[int]]]] = {}
    for items in np.split(order, np.flatnonzero(np.diff(variant[order])) + 1) if model.size else []:
        vegetation = bool(is_vegetation[items[0]])
        actions = _useful_actions(model, model.kind[items[0]], vegetation, role[items[0]])
        shapes.setdefault((vegetation, len(actions)), []).append((items, actions))

    batches = []
    for (vegetation, choices), variants in shapes.items():
        conditions = None
        if vegetation or math.comb(choices + model.years, choices) <= MOST_CONDITIONS:
            conditions = (trimming_conditions if vegetation else multiplier_conditions)(choices, model.years)
        size = min(
            max(CELLS_PER_BATCH // (conditions.count if conditions else 1000), 1), MOST_ITEMS_PER_BATCH
        )
        items = np.concatenate([members for members, _ in variants])
        action = np.repeat([actions for _, actions in variants], [len(v) for v, _ in variants], axis=0).T
        profiles: dict[bytes, list[Floats]] = {}
        for start in range(0, len(items), size):
            part = slice(start, start + size)
            batches.append(_batch(model, items[part], action[:, part], conditions, profiles))
    return batches


def _useful_actions(model: Model, kind: int, vegetation: bool, role: int) -> list[int]:
    """Leaves out an action when another is no worse in rate, cost and crew hours."""
    offered = offered_actions(model.kinds[kind], vegetation)
    if role != FREE:
        return offered if role == DECIDED else [0]
    effect = np.zeros(model.choices) if vegetation else model.multiplier[kind]
    traits = np.column_stack([effect, model.unit_cost[kind], model.unit_hours[kind]])
    # A trim does not always lower the rate, so it and doing nothing never stand in for each other.
    useful, rivals = ([0], offered[1:]) if vegetation else ([], offered)
    for action in rivals:
        no_worse = [other for other in rivals if (traits[other] <= traits[action]).all()]
        if all(other >= action and (traits[other] == traits[action]).all() for other in no_worse):
            useful.append(action)
    return useful


def _batch(
    model: Model,
    items: Ints,
    action: Ints,
    conditions: Conditions | None,
    profiles: dict[bytes, list[Floats]],
) -> Batch:
    kind = model.kind[items]
    profile = []
    if model.vegetation[items[0]] >= 0:
        rows = model.vegetation[items]
        profile = trimming_profile(model.untrimmed[rows], model.trimmed[rows])
    elif conditions is not None:
        multipliers = model.multiplier[kind, action]
        if (multipliers == multipliers[:, :1]).all():
            multipliers = multipliers[:, :1]
        key = multipliers.tobytes()
        if key not in profiles:
            profiles[key] = multiplier_profile(conditions, multipliers)
        profile = profiles[key]
    barred = None
    if model.allowed:
        for position, item in enumerate(items.tolist()):
            if item in model.allowed:
                if barred is None:
                    barred = np.zeros((model.years, *action.shape))
                barred[:, :, position][~model.allowed[item][:, action[:, position]]] = math.inf
    resources = np.array([model.unit_cost[kind, action], model.unit_hours[kind, action]])
    return Batch(
        items,
        conditions or Multipliers(model.multiplier[kind, action]),
        np.ascontiguousarray(action, dtype=model.action_type),
        profile,
        np.ascontiguousarray(model.per_failure[:, items] * model.rate[items]),
        np.ascontiguousarray(resources * model.quantity[items]),
        len(items) * (conditions.count if conditions else MOST_CONDITIONS) * len(action),
        barred,
    )
