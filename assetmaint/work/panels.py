"""Lets higher apps, which this one cannot import, add to the equipment page."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest

from assetmaint.assets.models import Equipment

# A panel returns a block of the report kit, safe HTML, or nothing.
Panel = Callable[[HttpRequest, Equipment], Any]

PANELS: list[Panel] = []


def register_panel(panel: Panel) -> Panel:
    if panel not in PANELS:
        PANELS.append(panel)
    return panel
