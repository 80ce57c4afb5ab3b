"""Says which limits cannot be met, and the nearest values that can."""

import math
from dataclasses import dataclass

import numpy as np

from assetmaint.messages import Message
from planning.solver.branching import Goal
from planning.solver.checks import LIMIT_NAMES
from planning.solver.effort import Effort
from planning.solver.engine import Engine
from planning.solver.problem import BUDGET, CREW_HOURS, DEC, FEC, MEASURES, Floats, Ints
from planning.solver.results import Fault
from planning.solver.rows import TOLERANCE, make_rows

ANY_PLAN = Goal(gap=math.inf, most_work=500_000)
MOST_TRIALS = 40
CLOSE = 1e-4
# Up to this many items, the last step of a bisection is taken as well, to prove its answer.
PROVE_UP_TO = 1000

Faults = tuple[Fault, ...]


@dataclass(frozen=True, eq=False)
class Nearest:
    """A plan that meets the limits once those of one measure are at least `value`."""

    value: float
    actions: Ints
    proven: bool


def figures_of(engine: Engine, actions: Ints) -> Floats:
    """A plan's figures by measure and year."""
    return engine.model.totals(actions)[1:].reshape(4, -1) + engine.model.base


def nearest_limit(engine: Engine, limits: Floats, measure: int, actions: Ints, effort: Effort) -> Nearest:
    """Bisects for the least level to which a measure's limits must rise. `actions` meets the other limits."""

    def level(plan: Ints) -> float:
        used = figures_of(engine, plan)[measure]
        return float(used[used > limits[measure] * (1 + 2 * TOLERANCE)].max(initial=0))

    actions = min((actions, *_meeting_others(engine, limits, measure)), key=level)
    high, low, impossible = level(actions), 0.0, 0.0
    trial, start = high * (1 - 1e-9), None
    for _ in range(MOST_TRIALS):
        if high == 0 or impossible >= high * (1 - 2e-9) or effort.expired():
            break
        raised = limits.copy()
        raised[measure] = np.maximum(limits[measure], trial)
        outcome = engine.optimise(raised, ANY_PLAN, effort, start=start)
        if outcome.actions is not None:
            start = outcome.relaxation
            actions, high = outcome.actions, level(outcome.actions)
        elif outcome.bound == math.inf:
            low = impossible = trial
        else:
            low = trial
        if high - low > CLOSE * high:
            trial = (low + high) / 2
        elif low > impossible or engine.model.size > PROVE_UP_TO:
            break
        else:
            trial = high * (1 - 1e-9)
    return Nearest(high, actions, impossible >= high * (1 - 2e-9))


def _meeting_others(engine: Engine, limits: Floats, measure: int) -> list[Ints]:
    others = limits.copy()
    others[measure] = math.inf
    rows, relaxer = make_rows(engine.model, others), engine.relaxer
    return [column.actions for column in (relaxer.safest, relaxer.idlest) if rows.met_by(column.totals)]


def diagnose(engine: Engine, limits: Floats, effort: Effort) -> tuple[Ints, Faults, Faults]:
    """Two ways out: keep FEC and DEC and raise the resources, or the other way round.

    First comes the plan that takes the former. If there are no faults, it meets the limits after all.
    """
    reachable = limits.copy()
    for position in engine.out_of_reach(make_rows(engine.model, limits)):
        reachable.flat[position - 1] = engine.floor(position) + engine.model.base.flat[position - 1]
    actions, first = _faults(engine, limits, reachable, (FEC, DEC, BUDGET, CREW_HOURS), effort)
    if all(fault.nearest == reachable[MEASURES.index(fault.measure), fault.year - 1] for fault in first):
        return actions, first, ()
    _, second = _faults(engine, limits, reachable, (CREW_HOURS, BUDGET, DEC, FEC), effort)
    same = [(f.measure, f.year) for f in first] == [(f.measure, f.year) for f in second]
    return actions, first, () if same else second


def _faults(
    engine: Engine, limits: Floats, reachable: Floats, order: tuple[int, ...], effort: Effort
) -> tuple[Ints, Faults]:
    """Brings in one measure after another, and raises each as little as those before it allow."""
    met = np.full_like(limits, math.inf)
    actions = engine.relaxer.cheapest.actions
    faults = []
    for measure in order:
        if np.isinf(limits[measure]).all():
            continue
        met[measure] = reachable[measure]
        outcome = engine.optimise(met, ANY_PLAN, effort, [actions])
        proven = True
        if outcome.actions is not None:
            actions = outcome.actions
        else:
            nearest = nearest_limit(engine, met, measure, actions, effort)
            actions, proven = nearest.actions, nearest.proven
            used = figures_of(engine, actions)[measure]
            met[measure] = np.where(used > met[measure] * (1 + 2 * TOLERANCE), nearest.value, met[measure])
        for year in np.flatnonzero(met[measure] > limits[measure]).tolist():
            limit, value = float(limits[measure, year]), float(met[measure, year])
            alone = bool(reachable[measure, year] > limit)
            at_floor = bool(value == reachable[measure, year])
            message = _message(measure, year + 1, limit, value, at_floor, proven)
            faults.append(
                Fault(MEASURES[measure], year + 1, limit, value, alone, proven or at_floor, message)
            )
    return actions, tuple(faults)


def _message(measure: int, year: int, limit: float, nearest: float, alone: bool, proven: bool) -> Message:
    values = {"measure": LIMIT_NAMES[measure], "year": year, "limit": limit, "nearest": rounded_up(nearest)}
    if alone:
        return Message(
            "No plan meets the limit of {limit:.10g} on {measure} in plan year {year}. "
            "The nearest value that can be met is {nearest:.10g}.",
            **values,
        )
    if proven:
        return Message(
            "The limit of {limit:.10g} on {measure} in plan year {year} cannot be met together with "
            "the other limits. The nearest value that can be met is {nearest:.10g}.",
            **values,
        )
    return Message(
        "No plan was found that meets the limit of {limit:.10g} on {measure} in plan year {year} "
        "together with the other limits. The nearest value found that can be met is {nearest:.10g}.",
        **values,
    )


def rounded_up(value: float) -> float:
    """To six figures, upwards, so that the value shown can itself be met."""
    digits = 5 - math.floor(math.log10(value))
    return round(math.ceil(value * (1 - TOLERANCE / 2) * 10.0**digits) / 10.0**digits, digits)
