"""The step that fits one family and stores the result."""

from collections.abc import Callable
from datetime import datetime
from functools import lru_cache
from typing import Any

from django.utils import timezone

from assetmaint.assets.models import Family
from assetmaint.jobs.stages import Context
from assetmaint.messages import Message, Refused
from reliability.details import pack
from reliability.family import FamilyAnalysis
from reliability.models import EquipmentRisk, FamilyFit, FitDetail, Outcome, PastFit, differ
from reliability.records import earliest_record, read_records

MOVED = 0.2


def fit_family(context: Context) -> Callable[[], dict[str, Any]]:
    analysis = _read(context)
    context.progress(0.4, Message("Fitting"))
    fit = _build_fit(analysis, context)
    spells = analysis.history.spells
    columns = {"time": spells.time, "failed": spells.failed, "entry": spells.entry}
    detail = FitDetail(
        charts=analysis.survival.observed(),
        spells=pack({"equipment": analysis.records.equipment[spells.unit], **columns}),
        orders=pack(analysis.order_fates),
    )
    risks = list(analysis.risks())

    def save() -> dict[str, Any]:
        fit.save()
        detail.fit = fit
        detail.save(force_insert=True)
        EquipmentRisk.objects.bulk_create((EquipmentRisk(fit=fit, **each) for each in risks), batch_size=2000)
        if context.run.publishes and fit.is_fitted:
            PastFit.objects.create(**{field.name: getattr(fit, field.name) for field in Outcome._meta.fields})
        return {"status": fit.status, "recommended_cycle_days": fit.recommended_cycle_days}

    return save


@lru_cache(maxsize=1)
def _earliest_record(*run_identity: object) -> datetime | None:
    """It scans every order, so the families of one run share it."""
    return earliest_record()


def _read(context: Context) -> FamilyAnalysis:
    run, settings = context.run, context.settings
    family = Family.objects.filter(code=context.key).first()
    if family is None:
        raise Refused(Message("The family {code} no longer exists.", code=context.key))
    # A trial's costs change only this copy of the family.
    family.preventive_cost = run.params.get("preventive_cost") or family.preventive_cost
    family.corrective_cost = run.params.get("corrective_cost") or family.corrective_cost
    since = (
        timezone.make_aware(datetime.fromisoformat(run.params["since"])) if run.params.get("since") else None
    )
    start = family.records_start or _earliest_record(run.pk, run.created) or run.as_of
    records = read_records(family)
    limits = (settings.same_failure_hours, settings.min_failures, settings.min_gaps)
    context.skip_if_unchanged(family, records, limits, start, run.as_of, since)
    return FamilyAnalysis(family, records, settings, start, run.as_of, since)


def _build_fit(analysis: FamilyAnalysis, context: Context) -> FamilyFit:
    summary, notes = analysis.to_json(), analysis.notes()
    cycles, weibull = summary["cycles"], summary["fits"]["weibull"] or {}
    fit = FamilyFit(
        step=context.step,
        family=analysis.family,
        as_of=analysis.as_of,
        shape=weibull.get("shape"),
        scale=weibull.get("scale"),
        best=summary["best"] or "",
        wear_out=cycles.get("wear_out", False),
        recommended_cycle_days=cycles["recommended"],
        basis=cycles["basis"] or "",
        yearly_saving=(summary["saving"] or {}).get("yearly"),
        **{
            key: summary[key]
            for key in ("status", "failures", "spells", "failure_rate", "current_cycle_days")
        },
    )
    # By as-of date, so that a look at an earlier year is no news, and nor is the night after it.
    past = PastFit.objects.filter(family=analysis.family, as_of__lte=analysis.as_of).order_by("-as_of", "-id")
    last = past.first() if context.run.publishes else None
    if last and fit.is_fitted and differ(fit.recommended_cycle_days, last.recommended_cycle_days, MOVED):
        fit.moved = True
        news = Message(
            "The recommended cycle of {family} moved by more than 20%. Before: {before}. Now: {now}.",
            family=str(analysis.family),
            before=_cycle_in_words(last.recommended_cycle_days),
            now=_cycle_in_words(fit.recommended_cycle_days),
        )
        notes["warning"].insert(0, news)
        context.announce(news)
    fit.notes = [{**note.to_json(), "topic": topic} for topic, listed in notes.items() for note in listed]
    english = [str(note) for listed in notes.values() for note in listed]
    warnings = [str(note) for note in notes["warning"]]
    fit.summary = {**summary, "moved": fit.moved, "notes": english, "warnings": warnings}
    return fit


def _cycle_in_words(days: float | None) -> Message:
    return Message("run to failure") if days is None else Message("{number:,} days", number=round(days))
