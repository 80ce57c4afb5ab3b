"""Checks the rows of a vegetation table, and brings them to km and counts of failures."""

from collections.abc import Iterator

import pandas as pd

from assetmaint.messages import Message
from assetmaint.tables import Table
from reliability.vegetation.models import COLUMNS, LARGEST_NUMBER, WEATHER_FIELDS

KM_PER_MILE = 1.609344
MEASURES = ["length_km", "length_miles", "failures", "failure_rate"]


def to_km_and_failures(table: Table) -> None:
    """Refuse the rows that cannot be read one way, and leave the rest as km and counts of failures."""
    for rows, column, cause in faults(table.frame):
        table.reject(rows, column, cause)
    table.frame = in_km(table.frame)


def weather_columns(frame: pd.DataFrame) -> list[str]:
    return [name for name in WEATHER_FIELDS if name in frame] + sorted(set(frame.columns) - set(COLUMNS))


def faults(frame: pd.DataFrame) -> Iterator[tuple[pd.Series, str, Message]]:
    km, miles, failures, rate = (values for _name, values in frame.reindex(columns=MEASURES).items())
    length_column = "length_km" if "length_km" in frame else "length_miles"
    failures_column = "failures" if "failures" in frame else "failure_rate"
    yield km.isna() & miles.isna(), length_column, Message("The feeder's length is missing.")
    yield (
        failures.isna() & rate.isna(),
        failures_column,
        Message("The failures are missing. Write 0 for a year with none."),
    )
    yield (
        km.notna() & miles.notna() & failures.isna() & rate.notna(),
        "failure_rate",
        Message("This rate could be per km or per mile. Give the length in only one of them."),
    )
    yield (
        frame["years_since_trim"] < 1,
        "years_since_trim",
        Message("Count from 1: the year of the trim is 1, and the next is 2."),
    )
    for name in weather_columns(frame):
        yield frame[name].abs() > LARGEST_NUMBER, name, Message("This number is too large to be weather.")


def in_km(frame: pd.DataFrame) -> pd.DataFrame:
    km, miles, failures, rate = (values for _name, values in frame.reindex(columns=MEASURES).items())
    return frame.drop(columns=["length_miles", "failure_rate"], errors="ignore").assign(
        length_km=km.fillna(miles * KM_PER_MILE), failures=failures.fillna(rate * km.fillna(miles))
    )
