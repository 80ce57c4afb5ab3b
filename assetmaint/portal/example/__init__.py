"""A synthetic utility, generated from a seed, in the tables that `import` reads."""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd

from assetmaint.portal.example.equipment import equipment_table, families_table
from assetmaint.portal.example.network import network_tables
from assetmaint.portal.example.size import CELPE, SMALL, Size
from assetmaint.portal.example.work import RECORD_DAYS, work_tables

__all__ = ["CELPE", "SEED", "SMALL", "Size", "generate", "write_example"]

SEED = 2008


def generate(size: Size = CELPE, seed: int = SEED, today: dt.date | None = None) -> dict[str, pd.DataFrame]:
    """The same seed gives the same records, with dates that end on `today`."""
    end = pd.Timestamp(today or dt.date.today())
    start = end - pd.Timedelta(days=RECORD_DAYS)
    for_equipment, for_work, for_network = np.random.default_rng(seed).spawn(3)
    equipment = equipment_table(for_equipment, size, end)
    return {
        "families": families_table(start),
        "equipment": equipment,
        **work_tables(for_work, size, equipment, start),
        **network_tables(for_network, size, equipment, end.year),
    }


def write_example(
    folder: Path, size: Size = CELPE, seed: int = SEED, today: dt.date | None = None
) -> dict[str, int]:
    """Write one CSV file for each table, and return the number of rows in each."""
    folder.mkdir(parents=True, exist_ok=True)
    tables = generate(size, seed, today)
    for name, frame in tables.items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    return {name: len(frame) for name, frame in tables.items()}
