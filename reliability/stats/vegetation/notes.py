"""What a reader must know before trusting a forecast."""

from collections.abc import Mapping

import numpy as np

from assetmaint.messages import Message, some

from .analysis import Analysis, Outlook
from .history import AGE
from .regression import PUBLISHED_VARIABLES

FEW_FAILURES = 30
FEW_FEEDERS = 5


def pooled_notes(analysis: Analysis, weather: Mapping[str, float]) -> list[Message]:
    history, held_out, notes = analysis.history, analysis.held_out, []
    if history.failures.sum() < FEW_FAILURES:
        count = round(history.failures.sum())
        notes.append(Message("Failures on record: {count}. So few make every forecast rough.", count=count))
    if len(history.networks) < FEW_FEEDERS:
        notes.append(
            Message(
                "So few feeders cannot show how much feeders differ: the limits for a feeder with no "
                "history may be too narrow."
            )
        )
    if AGE not in analysis.pooled.variables:
        notes.append(
            Message("Every record has the same years since trimming, so the effect of trimming is unknown.")
        )
    elif analysis.pooled.effect(AGE)[1] <= 0:
        notes.append(
            Message(
                "These records do not show that failures rise with the years since trimming. "
                "Do not change a trimming cycle on this evidence."
            )
        )
    if not held_out:
        notes.append(Message("Held-out errors need records of at least two years."))
    elif held_out["pooled"].overall > held_out["feeder_mean"].overall:
        notes.append(Message("On held-out years, each feeder's mean forecasts better than the pooled model."))
    if analysis.coverage is not None and analysis.coverage < 0.9:
        notes.append(
            Message(
                "Only {percent}% of held-out counts fell within the pooled model's 95% limits: years "
                "differ more than it allows for, so its limits are too narrow.",
                percent=round(100 * analysis.coverage),
            )
        )
    for name, value in weather.items():
        seen = history.weather[name][history.recorded]
        if name not in analysis.pooled.variables:
            notes.append(
                Message("The pooled model does not use {name}, so its forecast is unchanged.", name=name)
            )
        if not seen.min() <= value <= seen.max():
            notes.append(
                Message(
                    "The entered {name} is outside the recorded range, {low} to {high}.",
                    name=name,
                    low=seen.min(),
                    high=seen.max(),
                )
            )
    return notes


def published_notes(analysis: Analysis, outlook: Outlook) -> list[Message]:
    published, networks, notes = analysis.regressions["published"], np.array(analysis.history.networks), []
    if missing := [name for name in PUBLISHED_VARIABLES if name not in published.variables]:
        notes.append(
            Message(
                "The published model is fitted without {names}, which the records lack.", names=some(missing)
            )
        )
    if not published.determined.all():
        notes.append(
            Message(
                "The published model needs {years} years, in which each variable moves on its own, and "
                "these feeders have too few: {names} ({count} in all). Do not plan with it.",
                years=len(published.variables) + 2,
                names=some(networks[~published.determined].tolist()),
                count=(~published.determined).sum(),
            )
        )
    if (negative := negative_forecasts(outlook)).any():
        notes.append(
            Message(
                "The published model forecasts a negative rate for {names} ({count} in all). "
                "Do not plan with it.",
                names=some(networks[negative].tolist()),
                count=negative.sum(),
            )
        )
    return notes


def negative_forecasts(outlook: Outlook) -> np.ndarray:
    return outlook.published.min(axis=1) < -1e-9
