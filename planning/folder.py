"""Reads a group's tables from a folder, zip file or workbook, with no database."""

from pathlib import Path

import numpy as np
import pandas as pd

from assetmaint.messages import Message
from assetmaint.network.tables import ITEMS, KINDS, SECTIONS
from assetmaint.tables import ReadOptions, Table, TableFormat, read_tables
from planning.cases import GroupTables, positions
from planning.tables import ACTIONS, DECISIONS, LIMITS
from reliability.stats.vegetation import analyse
from reliability.stats.vegetation.notes import pooled_notes
from reliability.vegetation.history import history_from_frame, rates_from_frame
from reliability.vegetation.rows import in_km
from reliability.vegetation.tables import VEGETATION

FORMATS = [SECTIONS, KINDS, ACTIONS, ITEMS, DECISIONS, LIMITS, VEGETATION]
# Rows of vegetation records. Short histories need the warnings most, and finding them is slow on long ones.
SHORT_HISTORY = 500


def read_folder(path: Path, options: ReadOptions, years: int) -> GroupTables:
    tables = read_tables(path, FORMATS, options, required=("sections", "kinds", "actions", "items"))
    sections, kinds, actions, items, decisions = (_whole(tables, each) for each in FORMATS[:5])
    _check_actions(tables["actions"], actions, kinds)
    _check_items(tables["items"], items, sections, kinds)
    notes = [note for table in tables.values() for note in table.notes]
    if "decisions" in tables:
        _check_decisions(tables["decisions"], decisions, items, actions)
        if count := int((decisions["year"] > years).sum()):
            notes.append(
                Message(
                    "Decisions left out because they lie past the last year, counting from 1: {count:,}.",
                    count=count,
                )
            )
    if "limits" in tables:
        notes.append(
            Message("The limits table is not used: give limits with --fec, --dec, --budget and --crew-hours.")
        )
    forecast = None
    if "vegetation" in tables and items["years_since_trim"].notna().any():
        forecast = rates_from_frame(tables["vegetation"].frame)
    if forecast and len(tables["vegetation"].frame) <= SHORT_HISTORY:
        notes += pooled_notes(analyse(history_from_frame(in_km(tables["vegetation"].frame))), {})
    items = items.assign(equipment_rate=np.nan)
    return GroupTables(sections, kinds, actions, items, decisions, forecast=forecast, notes=tuple(notes))


def _whole(tables: dict[str, Table], wanted: TableFormat) -> pd.DataFrame:
    """Every column of the format, whether or not the folder has the table or the column."""
    names = [column.name for column in wanted.columns]
    if (table := tables.get(wanted.name)) is None:
        return pd.DataFrame(columns=names)
    return pd.DataFrame({name: table.get(name) for name in names})


def _must_exist(table: Table, keys: pd.DataFrame, among: pd.DataFrame, column: str, cause: Message) -> None:
    table.reject(pd.Series(positions(keys, among) < 0, index=keys.index), column, cause)


def _check_actions(table: Table, actions: pd.DataFrame, kinds: pd.DataFrame) -> None:
    _must_exist(table, actions[["kind"]], kinds, "kind", Message("The kinds table has no such kind."))
    idle = actions["multiplier"].isna() & ~actions["trims"].fillna(False).astype(bool)
    table.reject(idle, "multiplier", Message("An action needs a multiplier, unless it trims."))
    table.raise_problems()


def _check_items(table: Table, items: pd.DataFrame, sections: pd.DataFrame, kinds: pd.DataFrame) -> None:
    _must_exist(table, items[["kind"]], kinds, "kind", Message("The kinds table has no such kind."))
    cause = Message("The sections table has no such section in this network.")
    _must_exist(table, items[["network", "section"]], sections, "section", cause)
    table.raise_problems()


def _check_decisions(
    table: Table, decisions: pd.DataFrame, items: pd.DataFrame, actions: pd.DataFrame
) -> None:
    keys = decisions[["network", "item"]]
    _must_exist(table, keys, items, "item", Message("The items table has no such item in this network."))
    table.reject(decisions["year"] < 1, "year", Message("Years count from 1."))
    table.raise_problems()
    chosen = decisions.assign(kind=items["kind"].to_numpy()[positions(keys, items)])[["kind", "action"]]
    _must_exist(table, chosen, actions, "action", Message("The item's kind has no such action."))
    table.raise_problems()
