"""From a family's dated events to its spells and gaps.

Moments come in as seconds since the epoch, with NaN for unknown. Durations go out in days.
"""

from dataclasses import dataclass, replace

import numpy as np

from reliability.stats.spells import Flags, Floats, Indices, Spells, first_of_each

DAY = 86400.0
YEAR = 365.25
RENEWED, MINIMAL, REPLACED = "renewed", "minimal", "replaced"
_FAILURE, _RENEWAL, _END = 0, 1, 2  # also their order at one instant


@dataclass(frozen=True)
class Rules:
    repair: str
    records_start: float
    as_of: float
    never_overhauled: bool = False
    same_failure_hours: float = 24.0
    since: float = -np.inf  # earlier events still set the ages, but are not counted


@dataclass(frozen=True)
class Units:
    commissioned: Floats
    retired: Floats


@dataclass(frozen=True)
class Events:
    """Orders, each on the unit of that index. A cost of zero is unknown."""

    order: Indices  # its id
    unit: Indices
    at: Floats
    cost: Floats
    request: Indices  # a number shared by the orders of one request; -1 for none
    linked: Flags  # its request is on record

    def __len__(self) -> int:
        return self.unit.size

    def take(self, rows: Flags | Indices) -> "Events":
        return Events(**{name: column[rows] for name, column in vars(self).items()})

    def without(self, others: "Events") -> Indices:
        return self.order[~np.isin(self.order, others.order)]

    def merge(self, first: Flags) -> "Events":
        """Only the rows marked first, each with the costs of the rows that follow it."""
        return replace(self.take(first), cost=np.bincount(np.cumsum(first) - 1, self.cost).astype(float))


@dataclass(frozen=True)
class History:
    spells: Spells
    clocks: dict[str, Floats]  # when each spell's age was zero, in years: by the calendar, and in service
    gaps: Floats
    failures: Events
    renewals: Events
    exposure: Floats  # days watched, by unit
    in_service: Flags  # at the as-of moment
    age: Floats  # days since the clock restarted, at the as-of moment; NaN if unknown or out of service
    fates: dict[str, Indices]  # the orders that were used, and those left out for each reason

    @property
    def failure_rate(self) -> float | None:
        """Failures a year, spells or not."""
        return len(self.failures) / (self.exposure.sum() / YEAR) if self.exposure.any() else None


def build_history(units: Units, corrective: Events, preventive: Events, rules: Rules) -> History:
    start = np.fmax(units.commissioned, rules.records_start)
    end = np.fmin(units.retired, rules.as_of)
    in_service = (start <= end) & ~(units.retired <= rules.as_of)

    def inside(events: Events) -> Events:
        return events.take((events.at >= start[events.unit]) & (events.at <= end[events.unit]))

    def counted(events: Events) -> Events:
        return events.take(events.at >= rules.since)

    reported = _one_per_request(corrective)
    watched = inside(reported)
    distinct = failures = _merge_repeats(watched, rules.same_failure_hours)
    if rules.repair == REPLACED:
        failures = distinct.take(first_of_each(distinct.unit))
        end[failures.unit] = failures.at
        in_service[failures.unit] = False
    renewals = inside(preventive)
    linked = counted(_merge_repeats(inside(watched.take(watched.linked)), rules.same_failure_hours))
    gaps = np.diff(linked.at)[np.diff(linked.unit) == 0] / DAY

    restarts = renewals.take(np.full(len(renewals), rules.repair != REPLACED))
    unit, at, kind = _timeline(failures, restarts, np.flatnonzero(start <= end), end)
    origin = _origins(unit, at, kind, _first_origins(units, rules), rules.repair)
    began = np.maximum(np.where(first_of_each(unit), start[unit], np.roll(at, 1)), rules.since)
    time, entry = (at - origin) / DAY, (began - origin) / DAY
    kept, failed = time > entry, kind == _FAILURE
    age = np.full(start.size, np.nan)
    age[unit[kind == _END]] = time[kind == _END]
    age[~in_service] = np.nan
    service_start = np.where(np.isnan(units.commissioned), start, units.commissioned)
    spell_less = failed & ~kept & (at >= rules.since)
    exposure = np.maximum(end - np.maximum(start, rules.since), 0) / DAY
    return History(
        spells=Spells.of(time[kept], failed[kept], entry[kept], unit=unit[kept]),
        clocks={
            "calendar": origin[kept] / DAY / YEAR,
            "service": (origin - service_start[unit])[kept] / DAY / YEAR,
        },
        gaps=gaps[gaps > 0],
        failures=counted(failures),
        renewals=counted(renewals),
        exposure=exposure,
        in_service=in_service,
        age=age,
        fates={
            "used": failures.order[kept[failed]],
            "unknown_age": failures.order[(spell_less & np.isnan(origin))[failed]],
            "zero_length": failures.order[(spell_less & ~np.isnan(origin))[failed]],
            "same_request": corrective.without(reported),
            "same_failure": watched.without(distinct),
            "outside_window": np.r_[reported.without(watched), failures.without(counted(failures))],
            "after_replacement": distinct.without(failures),
            "preventive_used": counted(restarts).order,
            "preventive_no_renewal": counted(renewals).without(restarts),
            "preventive_outside_window": preventive.without(counted(renewals)),
        },
    )


def _one_per_request(orders: Events) -> Events:
    """The earliest order of each request on each unit, and every order without one."""
    orders = orders.take(np.lexsort((orders.at, orders.request, orders.unit)))
    return orders.merge(first_of_each(orders.unit) | first_of_each(orders.request) | (orders.request < 0))


def _merge_repeats(events: Events, hours: float) -> Events:
    """Sorted by unit and time, without those less than `hours` after the last counted one."""
    events = events.take(np.lexsort((events.at, events.unit)))
    reach = round(hours * 3600e3)
    if not reach or not len(events):
        return events
    # One axis of whole milliseconds for all units, on which no step is longer than the reach.
    steps = np.minimum(np.rint(np.diff(events.at, prepend=events.at[0]) * 1e3), reach).astype(np.int64)
    steps[first_of_each(events.unit)] = reach
    place = np.cumsum(steps)
    following = np.searchsorted(place, place + reach)
    counted = np.r_[steps == reach, True]
    front = np.flatnonzero(counted[:-1])
    while front.size:  # once for each link in the longest chain of close failures
        front = following[front]
        front = front[~counted[front]]
        counted[front] = True
    return events.merge(counted[:-1])


def _timeline(
    failures: Events, renewals: Events, watched: Indices, end: Floats
) -> tuple[Indices, Floats, Indices]:
    unit = np.r_[failures.unit, renewals.unit, watched]
    at = np.r_[failures.at, renewals.at, end[watched]]
    kind = np.repeat([_FAILURE, _RENEWAL, _END], [len(failures), len(renewals), watched.size])
    order = np.lexsort((kind, at, unit))
    return unit[order], at[order], kind[order]


def _first_origins(units: Units, rules: Rules) -> Floats:
    """Commissioning, unless the clock may have restarted before the records begin."""
    if rules.repair == REPLACED or (rules.repair == MINIMAL and rules.never_overhauled):
        return units.commissioned
    return np.where(units.commissioned >= rules.records_start, units.commissioned, np.nan)


def _origins(unit: Indices, at: Floats, kind: Indices, first_origins: Floats, repair: str) -> Floats:
    """For each event, when the clock last restarted before it."""
    restarts = np.isin(kind, {RENEWED: [_FAILURE, _RENEWAL], MINIMAL: [_RENEWAL], REPLACED: []}[repair])
    first = first_of_each(unit)
    origin = np.where(first, first_origins[unit], np.roll(at, 1))
    return origin[np.maximum.accumulate(np.where(first | np.roll(restarts, 1), np.arange(unit.size), 0))]
