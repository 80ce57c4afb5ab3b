"""The `spells` and `cycles` exports, from the latest finished run. Times are in days."""

from collections.abc import Iterable, Sequence
from typing import Any

from assetmaint.messages import Message, Refused
from assetmaint.tables.registry import register_export
from reliability.details import SPELL_COLUMNS, spell_rows
from reliability.models import FamilyFit
from reliability.results import current_errors, latest_fits

Export = tuple[Sequence[str], Iterable[Sequence[Any]]]

# Each column's path in the family's JSON.
CYCLE_COLUMNS: dict[str, tuple[str | int, ...]] = {
    "family": ("code",),
    **{key: (key,) for key in ("name", "repair", "status", "failures", "spells", "failure_rate", "best")},
    "scale": ("fits", "weibull", "scale"),
    "shape": ("fits", "weibull", "shape"),
    "shape_low": ("fits", "weibull", "intervals", "shape", 0),
    "shape_high": ("fits", "weibull", "intervals", "shape", 1),
    "current_cycle_days": ("current_cycle_days",),
    **{key: ("cycles", key) for key in ("cost_ratio", "cutoff", "economic", "recommended", "basis")},
    "preventive_cost_source": ("costs", "preventive", "source"),
    "corrective_cost_source": ("costs", "corrective", "source"),
    "recommended_low": ("cycles", "intervals", "recommended", 0),
    "recommended_high": ("cycles", "intervals", "recommended", 1),
    "yearly_saving": ("saving", "yearly"),
    "gap_method_cycle": ("gap_method", "cycle"),
}


def _fits() -> list[FamilyFit]:
    if fits := list(latest_fits()):
        return fits
    raise Refused(
        Message("There are no fits yet. Import families and their records, then run the nightly job.")
    )


def export_spells() -> Export:
    return SPELL_COLUMNS, (row for fit in _fits() for row in spell_rows(fit))


def _follow(value: Any, path: tuple[str | int, ...]) -> Any:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else value and value[key]
    return value


def export_cycles() -> Export:
    errors = current_errors("fits")
    rows = [
        [
            *(_follow(fit.summary, path) for path in CYCLE_COLUMNS.values()),
            fit.as_of,
            " ".join(fit.summary["notes"]),
            errors.get(fit.family.code),
        ]
        for fit in _fits()
    ]
    return [*CYCLE_COLUMNS, "as_of", "notes", "error"], rows


register_export("spells", export_spells)
register_export("cycles", export_cycles)
