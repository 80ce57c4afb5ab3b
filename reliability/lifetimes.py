"""Reads the file that the `fit` command takes: lifetimes, or the events of repairable units."""

from dataclasses import dataclass

import numpy as np

from assetmaint.messages import Message, Refused
from assetmaint.tables import Column, ReadOptions, Table, TableFormat, Type, read_table
from reliability.stats.spells import Flags, Spells

_TIME = Column("time", Type.NUMBER, required=True, aliases=("age", "duration", "tempo", "idade"), minimum=0)
_OUTCOMES = {"yes": ("failure", "failed", "F", "falha"), "no": ("censored", "suspended", "C", "censurado")}
LIFETIMES = TableFormat(
    "lifetimes",
    columns=(
        _TIME,
        Column(
            "failed", Type.YES_NO, required=True, aliases=("failure", "falhou", "falha"), choices=_OUTCOMES
        ),
        Column("entry", Type.NUMBER, aliases=("entrada",), minimum=0, default=0.0),
        Column(
            "count", Type.INTEGER, aliases=("quantity", "quantidade"), minimum=0, maximum=10**12, default=1
        ),
    ),
)
REPAIRS = TableFormat(
    "repairs",
    columns=(
        Column("unit", Type.TEXT, required=True, aliases=("unidade",)),
        _TIME,
        Column("event", Type.YES_NO, required=True, aliases=("evento",), choices=_OUTCOMES),
    ),
)


@dataclass(frozen=True)
class Lifetimes:
    spells: Spells
    minimal: bool
    notes: list[Message]


def read_lifetimes(path: str, options: ReadOptions | None = None) -> Lifetimes:
    table = read_table(path, [LIFETIMES, REPAIRS], options)
    if table.frame.empty:
        raise Refused(Message("{file} has no rows to fit.", file=table.source))
    minimal = table.format is REPAIRS
    spells, notes = (_repairs if minimal else _lifetimes)(table)
    return Lifetimes(spells, minimal, [*table.notes, *notes])


def _check(table: Table, failed_at_zero: Flags, out_of_order: Flags, cause: Message) -> None:
    rows = table.frame.index
    table.reject(rows[failed_at_zero], "time", Message("A failure must have a time above zero."))
    table.reject(rows[out_of_order & ~failed_at_zero], "time", cause)
    table.raise_problems()


def _lifetimes(table: Table) -> tuple[Spells, list[Message]]:
    time, entry, count = (table.get(name).to_numpy(dtype=float) for name in ("time", "entry", "count"))
    failed = table.get("failed").to_numpy(dtype=bool)
    _check(table, failed & (time == 0), entry > time, Message("The entry cannot be after the time."))
    kept = (time > entry) & (count > 0)
    dropped = Message("Rows left out because nothing was watched in them: {count}.", count=(~kept).sum())
    return Spells.of(time[kept], failed[kept], entry[kept], count[kept]), [] if kept.all() else [dropped]


def _repairs(table: Table) -> tuple[Spells, list[Message]]:
    unit, names = table.get("unit").factorize()
    time, failed = table.get("time").to_numpy(dtype=float), table.get("event").to_numpy(dtype=bool)
    end = np.full(len(names), np.inf)
    np.minimum.at(end, unit[~failed], time[~failed])
    too_late = Message("This is after the end of the unit's watch, its event 0.")
    _check(table, failed & (time == 0), time > end[unit], too_late)
    unended = Message(
        "Units with no event 0, taken as watched only until their last failure: {count}. That overstates "
        "wear-out if they were watched for longer.",
        count=np.isinf(end).sum(),
    )
    return Spells.of_repairs(unit, time, failed), [unended] if np.isinf(end).any() else []
