"""Turns a group's tables, from the database or from a folder, into the solver's problem."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from assetmaint.messages import Message, Refused
from planning.rates import (
    Origins,
    YearlyWork,
    action_named,
    can_take,
    follows_trimming,
    numbers,
    starting_rates,
)
from planning.solver.problem import Action, Bools, Decision, Ints, Items, Kind, Limits, Problem, Sections
from reliability.stats.vegetation import TrimRates

WORK_COLUMNS = ["network", "item", "year", "action"]


@dataclass(frozen=True, eq=False)
class GroupTables:
    """Frames with the columns of the tables of the same names. Their references must hold.

    Items also have `equipment_rate`. `work` is what was finished or released, by the year it counts for.
    """

    sections: pd.DataFrame
    kinds: pd.DataFrame
    actions: pd.DataFrame
    items: pd.DataFrame
    decisions: pd.DataFrame
    work: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=WORK_COLUMNS))
    forecast: TrimRates | None = None
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True, eq=False)
class Case:
    """All that a plan depends on. `released[item, year - 1]` marks work that already has its order."""

    problem: Problem
    limits: Limits
    first_year: int
    origins: Origins
    released: Bools
    notes: tuple[Message, ...]

    @property
    def calendar(self) -> range:
        return range(self.first_year, self.first_year + self.problem.years)


def positions(keys: pd.DataFrame, among: pd.DataFrame) -> Ints:
    """Where each row of `keys` stands in `among`, by the columns of `keys`; -1 where it does not."""
    if keys.empty or among.empty:
        return np.full(len(keys), -1)
    return pd.MultiIndex.from_frame(among[keys.columns]).get_indexer(pd.MultiIndex.from_frame(keys))


def build_case(
    tables: GroupTables, limits: Limits, years: int, interest: float, first_year: int, year_0: int | None
) -> Case:
    """Decisions and work count their years like `first_year`. Rates are moved forward to `year_0`."""
    used_kinds = tables.kinds[tables.kinds["kind"].isin(tables.items["kind"].unique())]
    kinds = _kinds(used_kinds, tables.actions)
    kind = positions(tables.items[["kind"]], used_kinds)
    items = tables.items.assign(kind_rate=numbers(used_kinds["failure_rate"])[kind])
    trimmable = np.array([any(action.trims for action in each.actions) for each in kinds], dtype=bool)
    is_vegetation = follows_trimming(items, trimmable[kind], tables.forecast)

    work, work_notes = _yearly_work(tables, kinds, kind, is_vegetation)
    ageing = np.array([each.ageing for each in kinds])[kind]
    rates = starting_rates(items, ageing, is_vegetation, work, tables.forecast, year_0, years)
    fixed = {
        (item, year - first_year + 1): action
        for (item, year), action in work.items()
        if first_year <= year < first_year + years
    }
    decisions, decision_notes = _decisions(tables, fixed, first_year, years)
    released = np.zeros((len(items), years), dtype=bool)
    for item, year in fixed:
        released[item, year - 1] = True

    section = positions(items[["network", "section"]], tables.sections)
    problem = Problem(
        _sections(tables.sections),
        kinds,
        Items(items["item"].tolist(), section, kind, numbers(items["quantity"], 1), rates.rate),
        years,
        interest,
        decisions,
        rates.vegetation,
    )
    notes = [*tables.notes, *rates.notes, *work_notes, *decision_notes]
    notes += _trimming_notes(is_vegetation, trimmable[kind])
    notes += _repair_hour_notes(used_kinds, tables.sections)
    return Case(problem, limits, first_year, rates.origins, released, tuple(notes))


def _sections(frame: pd.DataFrame) -> Sections:
    return Sections(
        frame["network"].tolist(),
        frame["section"].tolist(),
        frame["parent"].tolist(),
        numbers(frame["customers"]),
        numbers(frame["base_failure_rate"], 0),
        numbers(frame["base_repair_hours"], 0),
    )


def _kinds(kinds: pd.DataFrame, actions: pd.DataFrame) -> tuple[Kind, ...]:
    offered: dict[str, list[Action]] = {}
    for row in actions.fillna({"trims": False, "crew_hours": 0}).to_dict("records"):
        trims = bool(row["trims"])
        multiplier = None if trims else float(row["multiplier"])
        action = Action(row["action"], multiplier, float(row["cost"]), float(row["crew_hours"]), trims)
        offered.setdefault(row["kind"], []).append(action)
    return tuple(
        Kind(name, float(ageing), float(cost), float(hours), tuple(offered.get(name, ())))
        for name, ageing, cost, hours in zip(
            kinds["kind"],
            kinds["ageing"],
            kinds["corrective_cost"],
            numbers(kinds["repair_hours"], 0),
            strict=True,
        )
    )


def _yearly_work(
    tables: GroupTables, kinds: tuple[Kind, ...], kind: Ints, is_vegetation: Bools
) -> tuple[YearlyWork, list[Message]]:
    """The model gives an item one action a year, so of several the strongest counts."""
    work: dict[tuple[int, int], Action] = {}
    strangers = []
    places = positions(tables.work[["network", "item"]], tables.items).tolist()
    for item, row in zip(places, tables.work.to_dict("records"), strict=True):
        action = action_named(kinds[kind[item]], row["action"]) if item >= 0 else None
        if action is None or not can_take(action, is_vegetation[item]):
            strangers.append(row)
        else:
            key = (item, int(row["year"]))
            work[key] = min(work.get(key, action), action, key=lambda each: each.multiplier or 0)
    if not strangers:
        return work, []
    note = Message(
        "Orders that do not count because their item is unknown or cannot take their action: {count:,}. "
        "The first is {action} on item {item} of network {network}.",
        count=len(strangers),
        **{name: strangers[0][name] for name in ("action", "item", "network")},
    )
    return work, [note]


def _decisions(
    tables: GroupTables, fixed: YearlyWork, first_year: int, years: int
) -> tuple[list[Decision], list[Message]]:
    """Released work is forced, and outranks a planner's decision about the same item and year."""
    decisions = [Decision(item, year, action.name, True) for (item, year), action in sorted(fixed.items())]
    overruled = 0
    places = positions(tables.decisions[["network", "item"]], tables.items).tolist()
    for item, row in zip(places, tables.decisions.to_dict("records"), strict=True):
        if item < 0:
            raise Refused(
                Message("Network {network} has no item {item}.", network=row["network"], item=row["item"])
            )
        year, force = int(row["year"]) - first_year + 1, row["rule"] == "force"
        if (item, year) in fixed:
            overruled += (fixed[item, year].name == row["action"]) != force
        elif 1 <= year <= years:
            decisions.append(Decision(item, year, row["action"], force))
    note = Message("Decisions that are overruled by work already released: {count:,}.", count=overruled)
    return decisions, [note] if overruled else []


def _trimming_notes(is_vegetation: Bools, trimmable: Bools) -> list[Message]:
    notes = []
    if count := int((is_vegetation & ~trimmable).sum()):
        notes.append(
            Message(
                "Vegetation items that get no work, since their kind has no action that trims: {count:,}.",
                count=count,
            )
        )
    if count := int((trimmable & ~is_vegetation).sum()):
        notes.append(
            Message(
                "Items that are never trimmed, since they have no years_since_trim: {count:,}.", count=count
            )
        )
    return notes


def _repair_hour_notes(kinds: pd.DataFrame, sections: pd.DataFrame) -> list[Message]:
    notes = []
    if names := kinds["kind"][kinds["repair_hours"].isna()].tolist():
        notes.append(
            Message(
                "DEC leaves out these kinds, which have no repair hours: {kinds}.", kinds=", ".join(names)
            )
        )
    untimed = (numbers(sections["base_failure_rate"], 0) > 0) & sections["base_repair_hours"].isna()
    if untimed.any():
        notes.append(
            Message(
                "Sections whose base failure rate is left out of DEC for want of repair hours: {count:,}.",
                count=int(untimed.sum()),
            )
        )
    return notes
