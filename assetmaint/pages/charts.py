"""Turns a Chart into the JSON that charts.js draws."""

import datetime as dt
import html
import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from assetmaint.pages.formats import say, separators
from assetmaint.pages.report import Chart

TEAL, BLUE, AMBER, RED, VIOLET, GREY = "#0d9488", "#2563eb", "#d97706", "#dc2626", "#7c3aed", "#94a3b8"
PALETTE = [TEAL, BLUE, AMBER, VIOLET, RED, GREY, "#65a30d", "#db2777", "#0891b2", "#78350f"]

# Written by developers, never by users, and meant to hold markup or addresses.
_VERBATIM = {"hovertemplate", "texttemplate", "links"}


def chart_json(chart: Chart) -> dict[str, Any]:
    layout = dict(chart.layout)
    for axis, title in (("xaxis", chart.x_title), ("yaxis", chart.y_title)):
        layout[axis] = {"title": {"text": title}, **layout.get(axis, {})}
    layout |= {"height": chart.height, "separators": "".join(separators())}
    return {"traces": _plain(chart.traces), "layout": {"colorway": PALETTE, **_plain(layout)}}


def _plain(value: Any, escape: bool = True) -> Any:
    """JSON-ready values. Plotly reads labels as HTML, so text is escaped and a new line becomes a break."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return {key: _plain(inner, escape and key not in _VERBATIM) for key, inner in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(inner, escape) for inner in value]
    text = say(value)
    return html.escape(text, quote=False).replace("\n", "<br>") if escape else text
