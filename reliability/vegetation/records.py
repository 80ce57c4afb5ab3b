"""What a run reads from the database."""

from collections import defaultdict
from typing import Any

import pandas as pd
from django.apps import apps
from django.db.models import Min, Sum

from assetmaint.network.models import Item
from reliability.stats.vegetation import History
from reliability.vegetation.history import history_from_frame
from reliability.vegetation.models import WEATHER_FIELDS, FeederYear


def stored_history(last_year: int) -> History | None:
    measures = ["year", "length_km", "years_since_trim", "failures", *WEATHER_FIELDS]
    rows = FeederYear.objects.filter(year__lte=last_year).values_list("network__name", "variables", *measures)
    records = [
        {**variables, "network": network, **dict(zip(measures, values, strict=True))}
        for network, variables, *values in rows.order_by("network", "year")
    ]
    return history_from_frame(pd.DataFrame(records)) if records else None


def spans_to_trim() -> dict[str, dict[str, Any]]:
    """By network: the km of its vegetation items, and their mean costs of a km trimmed and of a failure."""
    # Actions belong to planning, which imports this app.
    trims = apps.get_model("planning", "Action").objects.filter(trims=True)
    trim_cost = dict(trims.values_list("kind").annotate(Min("cost")).order_by())
    items = Item.objects.filter(years_since_trim__isnull=False, quantity__gt=0)
    parts = defaultdict(list)
    for network, kind, failure_cost, km in (
        items.values_list("network__name", "kind", "kind__corrective_cost")
        .annotate(Sum("quantity"))
        .order_by("network__name", "kind")
    ):
        parts[network].append((km, trim_cost.get(kind), failure_cost))

    def mean(weighted: list[tuple[float, float]]) -> float | None:
        return sum(km * cost for km, cost in weighted) / sum(km for km, _ in weighted) if weighted else None

    return {
        network: {
            "length": sum(km for km, _, _ in own),
            "trim_cost": mean([(km, cost) for km, cost, _ in own if cost is not None]),
            "failure_cost": mean([(km, cost) for km, _, cost in own]),
        }
        for network, own in parts.items()
    }
