"""A fit's spells and orders, packed as arrays: a row for each would be millions of rows a month."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np

from assetmaint.assets.models import Equipment
from reliability.models import FamilyFit, FitDetail

SPELL_COLUMNS = ("family", "equipment", "time", "failed", "entry")


def pack(arrays: dict[str, np.ndarray]) -> bytes:
    buffer = io.BytesIO()
    np.savez_compressed(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def _unpack(fit: FamilyFit, column: str) -> dict[str, np.ndarray]:
    stored = FitDetail.objects.values_list(column, flat=True).get(fit=fit)
    with np.load(io.BytesIO(stored), allow_pickle=False) as arrays:
        return dict(arrays)


def spell_rows(fit: FamilyFit) -> Iterator[tuple[Any, ...]]:
    spells = _unpack(fit, "spells")
    tags = dict(Equipment.objects.filter(pk__in=fit.risks.values("equipment")).values_list("pk", "tag"))
    for equipment, time, failed, entry in zip(
        *(spells[name].tolist() for name in SPELL_COLUMNS[1:]), strict=True
    ):
        yield fit.family.code, tags.get(equipment, ""), time, int(failed), entry


def order_ids(fit: FamilyFit, fate: str) -> list[int]:
    """The newest record first."""
    return np.sort(_unpack(fit, "orders")[fate])[::-1].tolist()
