"""The phrases that the pages on cycles share."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from assetmaint.pages import formats
from assetmaint.pages.report import Badge
from reliability.models import Basis, FamilyFit


def days(value: float) -> str:
    short = value < 10 or value >= 1e15
    return _("%(number)s days") % {"number": formats.number(value, None if short else 0)}


def current_cycle(value: float | None) -> str:
    return _("No cycle") if value is None else days(value)


def cycle(value: float | None) -> str:
    return str(Basis.RUN_TO_FAILURE.label) if value is None else days(value)


def between(ends: Sequence[float | None] | None) -> str:
    """An interval. An empty upper end has no limit."""
    if not ends or ends[0] in (None, ends[1]):
        return formats.NOTHING
    if ends[1] is None:
        return _("%(low)s or more") % {"low": formats.number(ends[0])}
    return _("%(low)s to %(high)s") % {"low": formats.number(ends[0]), "high": formats.number(ends[1])}


def whole_days_between(ends: Sequence[float | None] | None) -> str:
    return between(ends and [round(end) if end and 10 < end < 1e15 else end for end in ends])


def evidence(fit: FamilyFit) -> Badge:
    if not fit.is_fitted:
        return Badge(fit.get_status_display())
    if not fit.wear_out:
        return Badge(_("No wear-out shown"), "warning")
    if fit.notes_on("warning"):
        return Badge(_("Wear-out, with warnings"), "info")
    return Badge(_("Wear-out shown"), "good")
