"""A family's page: its recommended cycle, and everything needed to judge it."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Case, F, When
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from assetmaint.assets.models import Family
from assetmaint.jobs.models import latest_run
from assetmaint.messages import Message
from assetmaint.pages import formats
from assetmaint.pages.report import Badge, Block, Button, Column, Figure, Form, Link, Note, Report, Table
from reliability.adoption import cycle_to_adopt, why_not_adoptable
from reliability.forms import RefitForm
from reliability.models import Adoption, Basis, FamilyFit, FitDetail, PastFit
from reliability.reports import charts, statistics, words
from reliability.reports.cycles import failure_notes, freshness
from reliability.reports.records import record_blocks
from reliability.reports.risk import frequency_badge
from reliability.stages import FITS
from reliability.stats.plots import Plots

HISTORY_SHOWN = 1000
SHORT_PAGE = 10


def family_report(family: Family, fit: FamilyFit | None, form: RefitForm | None) -> Report:
    """`form` is None for a user who may not start a refit."""
    parents = [Link(_("Cycles"), reverse("reliability:cycles"))]
    buttons = [
        Button(
            _("Costs and settings"),
            reverse("admin:assets_family_change", args=[family.pk]),
            permission="assets.change_family",
        )
    ]
    trial = _trial_form(family, form) if form else None
    failed = failure_notes(key=family.code)
    if fit is None:
        waiting = _("This family has not been fitted yet. The nightly job will fit it.")
        return Report(
            str(family), waiting, [*failed, trial], parents=parents, buttons=buttons, is_report=False
        )
    is_current = FamilyFit.objects.current().filter(pk=fit.pk).exists()
    if why_not_adoptable(fit) is None:
        buttons.append(_adopt_button(fit))
    if not is_current:
        buttons.append(Button(_("See the nightly result"), fit.get_absolute_url()))
    mistaken = bool(form and form.errors)
    blocks = [
        trial if mistaken else None,
        *(failed if is_current else [_not_current_note(fit)]),
        *(Note(note, "warning") for note in fit.notes_on("warning")),
        *_analysis(fit, None if mistaken else trial),
        *_history(family),
    ]
    return Report(
        str(family),
        _conclusion(fit),
        blocks,
        tone="plain" if fit.basis == Basis.ECONOMIC and fit.wear_out else "warning",
        figures=_figures(fit),
        buttons=buttons,
        parents=parents,
        **freshness((latest_run(FITS.name) if is_current and not failed else None) or fit.run),
    )


def _trial_form(family: Family, form: RefitForm) -> Form:
    return Form(
        _("Try other costs and dates"),
        form,
        _("Refit"),
        url=reverse("reliability:family", args=[family.pk]),
        help=_("A trial leaves the nightly result as it is. Empty fields keep the family's own values."),
        half=True,
    )


def _not_current_note(fit: FamilyFit) -> Note:
    if fit.run.publishes:
        return Note(_("This is an earlier result. A later run has replaced it."))
    return Note(_("This is a trial. It does not change the nightly result."))


def _adopt_button(fit: FamilyFit) -> Button:
    question = _("Change the cycle of %(family)s? Now: %(current)s. After: %(cycle)s.") % {
        "family": fit.family,
        "current": words.current_cycle(fit.current_cycle_days),
        "cycle": words.cycle(cycle_to_adopt(fit)),
    }
    url = reverse("reliability:adopt", args=[fit.pk])
    return Button(
        _("Adopt this cycle"), url, post=True, confirm=question, permission="assets.adopt_cycle", primary=True
    )


def _conclusion(fit: FamilyFit) -> str:
    cycle = fit.recommended_cycle_days
    if not fit.is_fitted:
        return _("These records cannot support a cycle yet.")
    if cycle is None:
        return _("Run this equipment to failure: no preventive cycle is worth its cost.")
    values = {"cycle": words.days(cycle), "saving": formats.money(fit.yearly_saving)}
    if cycle_to_adopt(fit) == fit.family.current_cycle_days:
        return _("The family follows the recommended cycle of %(cycle)s.") % values
    if not fit.wear_out:
        return _("No wear-out is shown. If preventive work is kept, do it every %(cycle)s.") % values
    if fit.basis == Basis.CUTOFF:
        return _("If preventive work is kept, do it every %(cycle)s, the cut-off cycle.") % values
    if (fit.yearly_saving or 0) > 0:
        return _("Do preventive work every %(cycle)s, and save about %(saving)s a year.") % values
    return _("Do preventive work every %(cycle)s.") % values


def _figures(fit: FamilyFit) -> list[Figure]:
    figures = [Figure(_("Current cycle"), words.current_cycle(fit.family.current_cycle_days))]
    if not fit.is_fitted:
        return [*figures, Figure(_("Failures"), formats.number(fit.failures))]

    def how_sure(ends: str) -> Message | str:
        return "" if ends == formats.NOTHING else Message("95% interval: {ends}", ends=ends)

    interval = words.whole_days_between(fit.summary["cycles"]["intervals"]["recommended"])
    figures.append(
        Figure(_("Recommended cycle"), words.cycle(fit.recommended_cycle_days), how_sure(interval))
    )
    if (saving := fit.summary["saving"]) and saving["yearly"] is None:
        figures.append(Figure(_("Saving"), formats.percent(saving["share"]), _("at the assumed cost ratio")))
    elif saving:
        ends = words.between([end and round(end) for end in saving["interval"]])
        tone: Any = "good" if saving["yearly"] > 0 else "plain"
        figures.append(Figure(_("Saving a year"), formats.money(saving["yearly"]), how_sure(ends), tone=tone))
    if weibull := fit.summary["fits"]["weibull"]:
        shapes = words.between([round(end, 2) for end in weibull["intervals"]["shape"]])
        figures.append(Figure(_("Weibull shape"), formats.number(fit.shape, 2), how_sure(shapes)))
    return figures


def _analysis(fit: FamilyFit, trial: Block | None) -> Iterator[Block | None]:
    summary = fit.summary
    observed = FitDetail.objects.values_list("charts", flat=True).get(fit=fit)
    plots = Plots(summary, observed.get("curve", {}))
    cost_charts = list(charts.cost_charts(plots, fit))
    if cost_charts:
        yield cost_charts[0]
    if observed:
        yield from charts.fit_charts(plots, observed["histogram"])
    if fit.is_fitted:
        yield from statistics.cycle_tables(summary)
    yield trial
    if summary["best"]:
        yield from statistics.fit_tables(summary, fit.notes_on("fits"))
    yield _worst_equipment(fit)
    yield from record_blocks(fit)
    yield from statistics.gap_blocks(summary["gap_method"], fit.notes_on("gaps"))
    yield from cost_charts[1:]


def _worst_equipment(fit: FamilyFit) -> Table:
    risks = fit.risks.filter(in_service=True).select_related("equipment")
    excess = Case(When(frequent=True, then=F("failures") - F("expected_failures")), default=0.0)
    return Table(
        _("Worst equipment"),
        [
            Column(pgettext("one piece", "Equipment")),
            Column(_("Age since renewal (days)"), "number", 0),
            Column(_("Chance of failing in the next year"), "percent"),
            Column(_("Failures"), "integer"),
            Column(_("Failures at the family's rate"), "number", 1),
            Column(_("Against its family")),
        ],
        risks.order_by(excess.desc(), F("failure_chance").desc(nulls_last=True), "-failures", "equipment_id"),
        cells=lambda risk: [
            Link(risk.equipment.tag, reverse("work:equipment", args=[risk.equipment_id])),
            risk.age_days,
            risk.failure_chance,
            risk.failures,
            risk.expected_failures,
            frequency_badge(risk),
        ],
        help=_(
            "In service: first those that fail far more often than the family, then the likeliest to fail."
        ),
        page_size=SHORT_PAGE,
    )


def _history(family: Family) -> Iterator[Block]:
    past = list(PastFit.objects.filter(family=family)[:HISTORY_SHOWN])
    if len(past) > 1:
        yield charts.history_chart(past)
    if past:
        yield Table(
            _("History of fits"),
            [
                Column(_("As of"), "date"),
                Column(_("Failures"), "integer"),
                Column(_("Shape"), "number", 2),
                Column(_("Scale (days)"), "number"),
                Column(_("Recommended (days)"), "number", 0),
                Column(_("Basis")),
                Column(pgettext("noun", "Change")),
            ],
            past,
            cells=lambda fit: [
                *(fit.as_of, fit.failures, fit.shape, fit.scale, fit.recommended_cycle_days),
                Basis(fit.basis).label,
                Badge(Message("Moved by more than 20%"), "warning") if fit.moved else None,
            ],
            page_size=SHORT_PAGE,
        )
    if adoptions := list(Adoption.objects.filter(family=family).select_related("user")):
        yield Table(
            _("Adopted cycles"),
            [Column(_("When"), "datetime"), Column(_("By")), Column(_("Before")), Column(_("After"))],
            adoptions,
            cells=lambda each: [
                Link(each.adopted_at, reverse("reliability:family_in_run", args=[family.pk, each.run_id])),
                str(each.user),
                words.current_cycle(each.previous_cycle_days),
                words.cycle(each.cycle_days),
            ],
            page_size=SHORT_PAGE,
        )
