"""What each trimming cycle does to the failures and cost of one feeder or of all."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from assetmaint.pages import charts, formats
from assetmaint.pages.report import Block, Chart, Column, Figure, Table
from reliability.vegetation.scenario import Feeder


def cycle_blocks(feeders: Sequence[Feeder], title: str, folded: bool) -> tuple[Block, Block]:
    """A chart and its table. Costs are shown only where every feeder has them, so that both add up."""
    failures = np.sum([feeder.failures for feeder in feeders], axis=0)
    cost = np.sum([feeder.cost for feeder in feeders], axis=0)
    cycles = list(range(1, len(failures) + 1))
    line = {"type": "scatter", "mode": "lines+markers", "x": cycles}
    traces = [{**line, "y": failures, "name": _("Failures a year"), "line": {"color": charts.AMBER}}]
    layout: dict[str, Any] = {"yaxis": {"rangemode": "tozero"}}
    if not np.isnan(cost).any():
        traces.append(
            {**line, "y": cost, "name": _("Cost a year"), "yaxis": "y2", "line": {"color": charts.TEAL}}
        )
        layout["yaxis2"] = {
            "title": {"text": _("Cost a year")},
            "overlaying": "y",
            "side": "right",
            "rangemode": "tozero",
            "showgrid": False,
            "tickmode": "auto",
            "automargin": True,
        }
    chart = Chart(
        title,
        traces,
        x_title=_("Years between trims"),
        y_title=_("Failures a year"),
        layout=layout,
        half=True,
    )
    table = Table(
        _("Failures and cost by cycle"),
        [
            Column(_("Years between trims"), "integer"),
            Column(_("Failures a year"), "number", 1),
            Column(_("Cost a year"), "money"),
        ],
        [
            [cycle, count, None if np.isnan(amount) else amount]
            for cycle, count, amount in zip(cycles, failures.tolist(), cost.tolist(), strict=True)
        ],
        folded=folded,
    )
    return chart, table


def saving_figure(saving: float | None) -> Figure:
    return Figure(
        _("Saving a year"),
        formats.money(saving),
        _("on trimming and repairs together"),
        tone="good" if saving else "plain",
    )
