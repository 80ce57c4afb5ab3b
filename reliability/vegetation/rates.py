"""The rates that plans use for items that are trimmed."""

from django.utils import timezone

from assetmaint.jobs.models import Run
from reliability.stats.vegetation import TrimRates, trim_rates
from reliability.vegetation.models import Forecast
from reliability.vegetation.records import stored_history


def rates_for_run(run: Run) -> TrimRates | None:
    """The run's own forecast. A run without that stage, such as a what-if, is fitted from the records."""
    if "vegetation" in run.stages:
        stored = Forecast.objects.of(run).values_list("rates", flat=True).first()
        return TrimRates.from_json(stored) if stored else None
    history = stored_history(timezone.localdate(run.as_of).year)
    return trim_rates(history) if history else None
