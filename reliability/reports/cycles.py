"""The Cycles report: every family's current and recommended cycle."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assetmaint.jobs.models import Run, Step, current_steps, latest_run
from assetmaint.messages import Message
from assetmaint.pages import formats
from assetmaint.pages.report import Badge, Column, Figure, Link, Note, Report, Table
from assetmaint.pages.views import import_button
from reliability.models import Basis, FamilyFit
from reliability.reports import words
from reliability.results import Decisions, cycle_decisions, latest_fits
from reliability.stages import FITS


def freshness(run: Run) -> dict[str, Any]:
    return {"computed": run.finished, "changed_since": run.data_changed("assets", "work", "settings")}


def failure_notes(**only: str) -> list[Note]:
    """For the families whose last step failed."""
    failed = current_steps(FITS.name).filter(status=Step.Status.FAILED, **only)
    return [
        Note(
            Message(
                "The last fit of {code} failed, so any result shown for it is older. {error}",
                code=step.key,
                error=step.error_message or "",
            ),
            "bad",
        )
        for step in failed
    ]


def cycles_report() -> Report:
    run, fits = latest_run(FITS.name), list(latest_fits())
    if run is None or not fits:
        advice = _(
            "There are no cycles yet. Import families, equipment and orders, then run the nightly job."
        )
        return Report(_("Cycles"), advice, failure_notes(), buttons=[import_button()], is_report=False)
    decisions = cycle_decisions(fits)
    fitted = sum(fit.is_fitted for fit in fits)
    columns = [
        Column(_("Family")),
        Column(_("Current cycle (days)"), "number", 0),
        Column(_("Recommended (days)"), "number", 0),
        Column(Message("95% interval (days)")),
        Column(_("Saving a year"), "money"),
        Column(_("Evidence")),
        Column(_("Basis")),
        Column(_("Failures"), "integer"),
        Column(_("Decision")),
    ]
    explanation = _(
        "Where no wear-out is shown, preventive work is worth keeping only for safety or to find hidden "
        "failures. Savings are against the current cycle, for all the equipment in service."
    )
    moved = [Note(fit.notes[0], "warning") for fit in decisions.moved]
    return Report(
        _("Cycles"),
        _conclusion(decisions, fitted),
        [*failure_notes(), *moved, Table(_("Families"), columns, fits, cells=_cells, help=explanation)],
        figures=[
            Figure(_("Savings on offer"), formats.money(decisions.yearly_saving), _("a year"), tone="good"),
            Figure(_("Awaiting a decision"), formats.number(len(decisions.waiting))),
            Figure(_("Families that wear out"), formats.number(sum(fit.wear_out for fit in fits))),
            Figure(_("Families without a fit"), formats.number(len(fits) - fitted)),
        ],
        **freshness(run),
    )


def _conclusion(decisions: Decisions, fitted: int) -> str:
    count = len(decisions.waiting)
    values = {"count": count, "saving": formats.money(decisions.yearly_saving)}
    if not fitted:
        return _("No family has enough failures on record for a cycle yet.")
    if not count:
        return _("No cycle awaits a decision.")
    if not decisions.yearly_saving:
        return (
            ngettext(
                "%(count)d family has a different recommended cycle.",
                "%(count)d families have a different recommended cycle.",
                count,
            )
            % values
        )
    return (
        ngettext(
            "%(count)d family has a different recommended cycle, with %(saving)s a year to save.",
            "%(count)d families have a different recommended cycle, with %(saving)s a year to save.",
            count,
        )
        % values
    )


def _cells(fit: FamilyFit) -> list[Any]:
    decision = Badge(_("To decide"), "info") if fit.awaits_decision else None
    if fit.cycle_changed_since:
        decision = Badge(_("Cycle changed"), "good")
    return [
        Link(str(fit.family), fit.get_absolute_url()),
        fit.family.current_cycle_days,
        fit.recommended_cycle_days,
        words.whole_days_between(fit.summary["cycles"].get("intervals", {}).get("recommended")),
        fit.yearly_saving,
        words.evidence(fit),
        Basis(fit.basis).label if fit.basis else None,
        fit.failures,
        decision,
    ]
