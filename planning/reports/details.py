"""The tables of a plan: its years, work, networks, sections and starting rates."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from assetmaint.pages.formats import number
from assetmaint.pages.report import Column, Table
from planning.changes import Change
from planning.plans import OpenPlan
from planning.reports.common import against

SOURCES = {
    "entered": gettext_lazy("Entered"),
    "equipment": gettext_lazy("Linked equipment"),
    "kind": gettext_lazy("Kind of item"),
    "forecast": gettext_lazy("Vegetation forecast"),
    "typical_forecast": gettext_lazy("Typical feeder's forecast"),
}


class Rows:
    """A frame's rows as named tuples, made only for the page that is shown."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame

    def __len__(self) -> int:
        return len(self.frame)

    def __iter__(self) -> Any:
        return self.frame.itertuples(index=False)

    def __getitem__(self, rows: slice) -> list[Any]:
        return list(Rows(self.frame.iloc[rows]))


def years_table(summary: dict[str, Any]) -> Table | None:
    limits, rows = summary["limits"], []
    for place, year in enumerate(summary["years"]):
        idle = summary["do_nothing"]["years"][place]
        limit = {measure: values[place] for measure, values in limits.items()}
        rows.append(
            [
                str(year["year"]),
                year["actions"],
                *(against(year["fec"], limit["fec"]), limit["fec"], idle["fec"]),
                *(year["dec"], limit["dec"], idle["dec"]),
                *(year["preventive_cost"], limit["budget"], year["corrective_cost"]),
                *(year["crew_hours"], limit["crew_hours"]),
            ]
        )
    columns = [
        Column(_("Year")),
        Column(_("Actions"), "integer"),
        *(Column(label, "number", 3) for label in (_("FEC"), _("FEC limit"), _("FEC with no work"))),
        *(Column(label, "number", 2) for label in (_("DEC"), _("DEC limit"), _("DEC with no work"))),
        *(Column(label, "money") for label in (_("Preventive spend"), _("Budget"), _("Expected repairs"))),
        *(Column(label, "number", 0) for label in (_("Crew hours"), _("Hours available"))),
    ]
    if not rows:
        return None
    used = [place for place in range(len(columns)) if any(row[place] is not None for row in rows)]
    return Table(
        _("Year by year"),
        [columns[place] for place in used],
        [[row[place] for place in used] for row in rows],
        help=_("These amounts are not discounted."),
    )


def work_table(
    work: pd.DataFrame, more_columns: Sequence[Column], more_cells: Callable[[Any], Sequence[Any]]
) -> Table:
    return Table(
        _("Work list"),
        [
            *(Column(label) for label in (_("Year"), _("Network"), _("Section"), _("Item"), _("Action"))),
            Column(_("Cost"), "money"),
            Column(_("Crew hours"), "number", 1),
            Column(_("FEC avoided"), "number", 4),
            Column(_("Value"), "money"),
            *more_columns,
        ],
        Rows(work),
        cells=lambda row: [
            *(str(row.year), row.network, row.section, row.item, row.action),
            *(row.cost, row.crew_hours, row.fec_avoided, row.value, *more_cells(row)),
        ],
        help=_(
            "By year, and most valuable first. An action's value is the repairs that it avoids over the "
            "plan's years, plus what its FEC and DEC would cost to avoid by other work."
        ),
        empty=_("This plan needs no preventive work."),
        page_size=15,
    )


def changes_table(changes: list[Change]) -> Table:
    return Table(
        _("Changes from the approved plan"),
        [Column(label) for label in (_("Year"), _("Network"), _("Item"), _("Approved"), _("This plan"))],
        changes,
        cells=lambda change: [
            *(str(change.year), change.network, change.item),
            *(action or _("No work") for action in (change.approved, change.planned)),
        ],
        help=_("In the years that both plans cover."),
        empty=_("None: this plan agrees with the approved one."),
        page_size=15,
    )


def breakdown_tables(opened: OpenPlan) -> list[Table]:
    figures = [
        Column(_("FEC"), "number", 4),
        Column(_("DEC"), "number", 3),
        Column(_("Failures"), "number", 2),
        Column(_("Preventive spend"), "money"),
        Column(_("Expected repairs"), "money"),
        Column(_("Crew hours"), "number", 1),
    ]
    shared = [Column(_("Customers"), "integer"), Column(_("Year")), *figures]

    def cells(row: Any) -> list[Any]:
        costs = (row.preventive_cost, row.corrective_cost, row.crew_hours)
        return [row.customers, str(row.year), row.fec, row.dec, row.failures, *costs]

    return [
        Table(
            _("By network"),
            [Column(_("Network")), *shared],
            Rows(opened.networks()),
            cells=lambda row: [row.network, *cells(row)],
            help=_("A network's FEC and DEC are over its own customers."),
            folded=True,
        ),
        Table(
            _("By section"),
            [Column(_("Network")), Column(_("Section")), *shared],
            Rows(opened.sections()),
            cells=lambda row: [row.network, row.section, *cells(row)],
            help=_("A section's FEC and DEC are what its failures add to the group's."),
            folded=True,
        ),
    ]


def rates_table(opened: OpenPlan, summary: dict[str, Any]) -> Table:
    counts = ", ".join(f"{SOURCES[name]}: {number(count)}" for name, count in summary["rate_sources"].items())
    return Table(
        _("Where the failure rates came from"),
        [
            *(Column(label) for label in (_("Network"), _("Item"), _("Kind of item"))),
            Column(_("Failures in %(year)s") % {"year": summary["first_year"] - 1}, "number"),
            Column(_("Source")),
            Column(_("Rate at the source"), "number"),
            Column(_("Years aged since"), "integer"),
            Column(_("Years with work since"), "integer"),
            Column(pgettext("one piece", "Equipment")),
            Column(_("Years since trimming"), "number", 0),
        ],
        Rows(opened.rates),
        cells=lambda row: [
            *(row.network, row.item, row.kind, row.failure_rate, SOURCES[row.source], row.given_rate),
            *(row.years_aged, row.years_worked, row.equipment, row.years_since_trim),
        ],
        help=counts,
        page_size=10,
    )
