"""Refuses a problem or limits that make no sense, by name, and turns decisions and limits into arrays."""

import math
from collections.abc import Sequence

import numpy as np

from assetmaint.messages import Message, Refused
from planning.solver.problem import MAX_YEARS, MEASURES, Bools, Floats, Kind, Limits, Options, Problem

# Far above any real figure, and low enough that fifteen years of products stay finite.
LARGEST = 1e15
LARGEST_MULTIPLIER = 1e3

LIMIT_NAMES = (Message("FEC"), Message("DEC"), Message("budget"), Message("crew hours"))


def check_problem(problem: Problem) -> None:
    if not 1 <= problem.years <= MAX_YEARS:
        raise Refused(
            Message(
                "The horizon must be 1 to {most} years, not {years}.", most=MAX_YEARS, years=problem.years
            )
        )
    if not -1 < problem.interest < LARGEST:
        raise Refused(Message("The interest rate must be above -1, not {value}.", value=problem.interest))
    sections, items = problem.sections, problem.items
    for column, values in (
        ("customers", sections.customers),
        ("base_failure_rate", sections.base_rate),
        ("base_repair_hours", sections.base_repair_hours),
    ):
        _check_amounts(sections.name, column, values)
    if not np.sum(sections.customers) > 0:
        if not len(sections.name):
            raise Refused(Message("There are no sections to plan."))
        raise Refused(
            Message(
                "No section of {networks} has customers, so there is no FEC to plan for.",
                networks=", ".join(list(dict.fromkeys(sections.network))[:10]),
            )
        )
    for kind in problem.kinds:
        _check_kind(kind)
    for positions, count in ((items.section, len(sections.name)), (items.kind, len(problem.kinds))):
        strays = np.flatnonzero((positions < 0) | (positions >= count))
        if len(strays):
            raise Refused(Message("Item {item} has an unknown section or kind.", item=items.name[strays[0]]))
    _check_amounts(items.name, "quantity", items.quantity)
    _check_amounts(items.name, "failure_rate", items.rate)
    if problem.vegetation is not None:
        names = [items.name[item] for item in problem.vegetation.item]
        _check_amounts(names, "years_since_trim", problem.vegetation.years_since_trim)
        for rates in problem.vegetation.rate_by_age.T:
            _check_amounts(names, "failure_rate", rates)


def check_options(options: Options) -> None:
    if not 0 <= options.gap < 1:
        raise Refused(Message("The gap must be at least 0 and under 1, not {value}.", value=options.gap))
    if options.time_limit is not None and not options.time_limit >= 0:
        raise Refused(
            Message("The time limit must not be negative: it is {value}.", value=options.time_limit)
        )


def check_points(points: int) -> None:
    if points < 1:
        raise Refused(Message("A curve needs at least one point, not {points}.", points=points))


def _check_kind(kind: Kind) -> None:
    _check_amounts([kind.name], "ageing", [kind.ageing], LARGEST_MULTIPLIER)
    _check_amounts([kind.name], "corrective_cost", [kind.corrective_cost])
    _check_amounts([kind.name], "repair_hours", [kind.repair_hours])
    names = [f"{kind.name}/{action.name}" for action in kind.actions]
    _check_amounts(names, "cost", [action.cost for action in kind.actions])
    _check_amounts(names, "crew_hours", [action.crew_hours for action in kind.actions])
    _check_amounts(names, "multiplier", [a.multiplier or 0 for a in kind.actions], LARGEST_MULTIPLIER)
    for name, action in zip(names, kind.actions, strict=True):
        if action.multiplier is None and not action.trims:
            raise Refused(Message("Action {action} needs a multiplier, since it is not a trim.", action=name))
        if names.count(name) > 1:
            raise Refused(Message("Action {action} is given twice.", action=name))


def _check_amounts(
    names: Sequence[str], column: str, values: Floats | Sequence[float], largest: float = LARGEST
) -> None:
    amounts = np.asarray(values, dtype=float)
    wrong = np.flatnonzero(~((amounts >= 0) & (amounts <= largest)))
    if len(wrong):
        raise Refused(
            Message(
                "The {column} of {name} must be a number from 0 to {largest}, not {value}.",
                column=column,
                name=names[wrong[0]],
                largest=f"{largest:g}",
                value=f"{amounts[wrong[0]]:g}",
            )
        )


def offered_actions(kind: Kind, vegetation: bool) -> list[int]:
    """The action numbers that an item of this kind can take, with 0 for nothing."""
    usable = [action.trims if vegetation else action.multiplier is not None for action in kind.actions]
    return [0, *(number for number, use in enumerate(usable, 1) if use)]


def allowed_actions(problem: Problem) -> dict[int, Bools]:
    """For each item with decisions, which action numbers remain in each year."""
    vegetation = set() if problem.vegetation is None else set(problem.vegetation.item.tolist())
    allowed: dict[int, Bools] = {}
    for decision in problem.decisions:
        item, year = int(decision.item), decision.year
        name, kind = problem.items.name[item], problem.kinds[problem.items.kind[item]]
        if year < 1:
            raise Refused(
                Message(
                    "A decision on item {item} is for year {year}; years count from 1.", item=name, year=year
                )
            )
        if year > problem.years:
            continue
        choices = [None, *(action.name for action in kind.actions)]
        offered = np.zeros(len(choices), dtype=bool)
        offered[offered_actions(kind, item in vegetation)] = True
        chosen = np.array([choice == decision.action for choice in choices])
        if not (chosen & offered if decision.force else chosen).any():
            raise Refused(
                Message(
                    "A decision names the action {action}, which item {item} of kind {kind} cannot take.",
                    action=decision.action,
                    item=name,
                    kind=kind.name,
                )
            )
        remaining = allowed.setdefault(item, np.tile(offered, (problem.years, 1)))[year - 1]
        remaining &= chosen if decision.force else ~chosen
        if not remaining.any():
            raise Refused(
                Message(
                    "The decisions on item {item} in plan year {year} contradict each other.",
                    item=name,
                    year=year,
                )
            )
    return allowed


def limit_table(limits: Limits, years: int) -> Floats:
    """The limits by measure and year, infinite where there is none."""
    table = np.full((len(MEASURES), years), math.inf)
    for row, measure, label in zip(table, MEASURES, LIMIT_NAMES, strict=True):
        values = np.array(getattr(limits, measure), dtype=float).reshape(-1)
        if len(values) not in (0, 1, years):
            raise Refused(
                Message(
                    "Give one limit on {measure} for all years, "
                    "or one for each of the {years} years, not {count}.",
                    measure=label,
                    years=years,
                    count=len(values),
                )
            )
        if (values < 0).any():
            raise Refused(Message("A limit on {measure} must not be negative.", measure=label))
        if len(values):
            row[:] = np.where(np.isnan(values), math.inf, values)
    return table


def limits_from(table: Floats) -> Limits:
    rows = [tuple(value if value < math.inf else None for value in row) for row in table.tolist()]
    return Limits(*(row if any(value is not None for value in row) else None for row in rows))
