"""Each item's failure rate in year 0, and where it came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import pandas as pd

from assetmaint.messages import Message, Refused
from planning.solver.problem import Action, Bools, Floats, Ints, Kind, Vegetation
from reliability.stats.vegetation import TrimRates

# The one action that an item gets in a year, by (the item's position, the calendar year).
YearlyWork = Mapping[tuple[int, int], Action]


class Source(IntEnum):
    """Stored plans hold these numbers: add to them, never renumber."""

    ENTERED = 0
    EQUIPMENT = 1
    KIND = 2
    FORECAST = 3
    TYPICAL_FORECAST = 4


@dataclass(frozen=True, eq=False)
class Origins:
    """One entry for each item: its rate's source, the rate there, and the years that moved it since."""

    source: Ints
    given_rate: Floats
    years_aged: Ints
    years_worked: Ints
    equipment: Sequence[str]


@dataclass(frozen=True, eq=False)
class StartingRates:
    rate: Floats
    vegetation: Vegetation | None
    origins: Origins
    notes: list[Message]


def numbers(column: pd.Series, blank: float = np.nan) -> Floats:
    return column.to_numpy(dtype=float, na_value=blank, copy=True)


def follows_trimming(items: pd.DataFrame, can_be_trimmed: Bools, forecast: TrimRates | None) -> Bools:
    """With no forecast and no trim on offer, the years since trimming tell nothing."""
    return items["years_since_trim"].notna().to_numpy() & (can_be_trimmed | (forecast is not None))


def starting_rates(
    items: pd.DataFrame,
    ageing: Floats,
    is_vegetation: Bools,
    finished: YearlyWork,
    forecast: TrimRates | None,
    year_0: int | None,
    years: int,
) -> StartingRates:
    """`items` has the table's columns, with `kind_rate` and `equipment_rate`. No `year_0` moves nothing."""
    source, given = _given_rates(items, is_vegetation)
    since = numbers(items["rate_year"], year_0 or 0)
    elapsed = np.zeros(len(items)) if year_0 is None else np.maximum(year_0 - since, 0)
    elapsed[source == Source.EQUIPMENT] = 0

    worked, multiplier = np.zeros(len(items)), np.ones(len(items))
    given_age = numbers(items["years_since_trim"])
    age = given_age + elapsed
    for (item, year), action in sorted(finished.items()):
        if year_0 is not None and year_0 - elapsed[item] < year <= year_0:
            worked[item] += 1
            if action.trims:
                age[item] = 1 + year_0 - year
            else:
                multiplier[item] *= action.multiplier
    rate = given * multiplier * ageing ** (elapsed - worked)

    notes = []
    vegetation = None
    if len(green := np.flatnonzero(is_vegetation)):
        ages = np.arange(int(max(age[green].max(), given_age[green].max())) + years + 1)
        if forecast is None:
            by_age = _aged_by_kind(given[green], ageing[green], given_age[green], ages)
            notes.append(
                Message(
                    "There is no vegetation forecast, so the rates of {count:,} items to trim grow by their "
                    "kind's ageing for each year since trimming.",
                    count=len(green),
                )
            )
        else:
            by_age, source[green] = _forecast(items.iloc[green], forecast, ages)
            given[green] = by_age[np.arange(len(green)), given_age[green].astype(int)]
            if forecast.exponent <= 0:
                notes.append(
                    Message(
                        "The vegetation forecast does not rise with the years since trimming, so the plan "
                        "sees no gain in a trim. Force the trims that safety needs, as decisions."
                    )
                )
        vegetation = Vegetation(green, age[green], by_age)
        rate[green] = by_age[np.arange(len(green)), age[green].astype(int)]

    _refuse_missing(items, rate)
    origins = Origins(
        source,
        given,
        (elapsed - worked).astype(np.int16),
        worked.astype(np.int16),
        items["equipment"].tolist(),
    )
    return StartingRates(rate, vegetation, origins, notes + _fallback_notes(items, source))


def can_take(action: Action, is_vegetation: bool) -> bool:
    return action.trims == is_vegetation


def action_named(kind: Kind, name: str) -> Action | None:
    return next((action for action in kind.actions if action.name == name), None)


def _given_rates(items: pd.DataFrame, is_vegetation: Bools) -> tuple[Ints, Floats]:
    entered, linked = numbers(items["failure_rate"]), numbers(items["equipment_rate"])
    by_kind = numbers(items["kind_rate"]) * numbers(items["quantity"], 1)
    choices = [~np.isnan(entered), ~np.isnan(linked) & ~is_vegetation]
    source = np.select(choices, [Source.ENTERED, Source.EQUIPMENT], Source.KIND).astype(np.int8)
    return source, np.select(choices, [entered, linked], by_kind)


def _aged_by_kind(rate: Floats, ageing: Floats, given_age: Floats, ages: Ints) -> Floats:
    older_by = np.maximum(ages, 1) - np.maximum(given_age, 1)[:, None]
    return rate[:, None] * np.where(ageing > 0, ageing, 1)[:, None] ** older_by


def _forecast(items: pd.DataFrame, forecast: TrimRates, ages: Ints) -> tuple[Floats, Ints]:
    of_item, networks = pd.factorize(items["network"])
    per_km = np.array([forecast.per_km(network, ages) for network in networks])
    own = np.array([forecast.has_history(network) for network in networks])
    source = np.where(own, Source.FORECAST, Source.TYPICAL_FORECAST)
    return per_km[of_item] * numbers(items["quantity"], 1)[:, None], source[of_item]


def _refuse_missing(items: pd.DataFrame, rate: Floats) -> None:
    if len(missing := np.flatnonzero(np.isnan(rate))):
        first = items.iloc[missing[0]]
        raise Refused(
            Message(
                "Item {item} of network {network} has no failure rate: enter one for it, or for its kind "
                "{kind}. Items without a rate: {count:,}.",
                item=first["item"],
                network=first["network"],
                kind=first["kind"],
                count=len(missing),
            )
        )


def _fallback_notes(items: pd.DataFrame, source: Ints) -> list[Message]:
    notes = []
    if count := int(((items["equipment"] != "").to_numpy() & (source == Source.KIND)).sum()):
        notes.append(
            Message(
                "Items that take their kind's rate because their equipment has no fit or no known age: "
                "{count:,}.",
                count=count,
            )
        )
    if count := int((source == Source.TYPICAL_FORECAST).sum()):
        notes.append(
            Message(
                "Items that follow a typical feeder's forecast because their own has no vegetation records: "
                "{count:,}.",
                count=count,
            )
        )
    return notes
