"""From a table of yearly records to the grids that the models read. Touches no database."""

from dataclasses import replace

import pandas as pd

from assetmaint.messages import Message, Refused
from assetmaint.tables import Table
from reliability.stats.vegetation import History, TrimRates, trim_rates
from reliability.vegetation.rows import KM_PER_MILE, faults, in_km, to_km_and_failures, weather_columns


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
    for rows, _column, cause in faults(frame):
        if rows.any():
            raise Refused(Message("Table vegetation, row {row}: {cause}", row=rows.idxmax(), cause=cause))
    return None if frame.empty else trim_rates(history_from_frame(in_km(frame)))


def history_from_frame(frame: pd.DataFrame) -> History:
    return History.from_rows(
        frame["network"].tolist(),
        frame["year"].to_numpy(float),
        frame["length_km"].to_numpy(float),
        frame["years_since_trim"].to_numpy(float),
        frame["failures"].to_numpy(float),
        {name: frame[name].to_numpy(float) for name in weather_columns(frame)},
    )
