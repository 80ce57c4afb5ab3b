"""The vegetation step of the nightly job."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assetmaint.jobs.models import Run
from assetmaint.jobs.stages import Context, Save, Stage, register
from assetmaint.messages import Message
from reliability.vegetation.models import Forecast


def forecast_vegetation(context: Context) -> Save | None:
    from reliability.stats.vegetation import analyse, storage
    from reliability.stats.vegetation.notes import pooled_notes
    from reliability.vegetation.records import spans_to_trim, stored_history

    today = timezone.localdate(context.run.as_of)
    history = stored_history(today.year)
    if history is None:
        return None
    if not history.failures.any():
        context.warn(Message("The vegetation records hold no failure, so there is nothing to forecast."))
        return None
    if history.years[-1] == today.year and today.month < 12:
        context.warn(
            Message(
                "The vegetation records of {year} count as a whole year, though it has not ended.",
                year=today.year,
            )
        )
    spans = spans_to_trim()
    context.skip_if_unchanged(history, spans)
    analysis = analyse(history)
    for note in pooled_notes(analysis, {}):
        context.warn(note)
    fields = {"analysis": storage.to_json(analysis), "rates": analysis.trim_rates().to_json(), "spans": spans}

    def save() -> None:
        Forecast.objects.create(step=context.step, **fields)

    return save


def report(run: Run) -> dict[str, Any]:
    from reliability.vegetation.results import run_json

    return {"vegetation": run_json(run)}


VEGETATION = register(Stage("vegetation", _("Vegetation forecast"), work=forecast_vegetation, report=report))
