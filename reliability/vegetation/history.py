"""From a table of yearly records to the grids that the models read. Touches no database."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from assetmaint.messages import Message, Refused
from assetmaint.tables import Table
from reliability.stats.vegetation import History, TrimRates, trim_rates
from reliability.vegetation.models import COLUMNS, LARGEST_NUMBER, WEATHER_FIELDS

KM_PER_MILE = 1.609344
MEASURES = ["length_km", "length_miles", "failures", "failure_rate"]


def to_km_and_failures(table: Table) -> None:
    """Refuse the rows that cannot be read one way, and leave the rest as km and counts of failures."""
    for rows, column, cause in _faults(table.frame):
        table.reject(rows, column, cause)
    table.frame = _in_km(table.frame)


def history_from_table(table: Table) -> tuple[History, str]:
    """The history in the table's own unit of length, and that unit."""
    in_miles = bool(table.get("length_km").isna().all())
    to_km_and_failures(table)
    table.raise_problems()
    if table.frame.empty:
        raise Refused(Message("{source} has no vegetation records.", source=table.source))
    history = history_from_frame(table.frame)
    return (replace(history, length=history.length / KM_PER_MILE), "mile") if in_miles else (history, "km")


def rates_from_frame(frame: pd.DataFrame) -> TrimRates | None:
    for rows, _column, cause in _faults(frame):
        if rows.any():
            raise Refused(Message("Table vegetation, row {row}: {cause}", row=rows.idxmax(), cause=cause))
    return None if frame.empty else trim_rates(history_from_frame(_in_km(frame)))


def history_from_frame(frame: pd.DataFrame) -> History:
    return History.from_rows(
        frame["network"].tolist(),
        *(frame[name].to_numpy(float) for name in ("year", "length_km", "years_since_trim", "failures")),
        {name: frame[name].to_numpy(float) for name in _weather_columns(frame)},
    )


def _weather_columns(frame: pd.DataFrame) -> list[str]:
    return [name for name in WEATHER_FIELDS if name in frame] + sorted(set(frame.columns) - set(COLUMNS))


def _faults(frame: pd.DataFrame) -> Iterator[tuple[pd.Series, str, Message]]:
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
    for name in _weather_columns(frame):
        yield frame[name].abs() > LARGEST_NUMBER, name, Message("This number is too large to be weather.")


def _in_km(frame: pd.DataFrame) -> pd.DataFrame:
    km, miles, failures, rate = (values for _name, values in frame.reindex(columns=MEASURES).items())
    return frame.drop(columns=["length_miles", "failure_rate"], errors="ignore").assign(
        length_km=km.fillna(miles * KM_PER_MILE), failures=failures.fillna(rate * km.fillna(miles))
    )
