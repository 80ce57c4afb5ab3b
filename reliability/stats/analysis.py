"""The whole survival analysis of one set of spells, as the `fit` command and a family both report it."""

from dataclasses import dataclass
from typing import Any

from assetmaint.json_values import plain
from reliability.stats.advice import NO_CYCLES, Advice, Terms, advise
from reliability.stats.curves import failure_histogram, kaplan_meier, mean_cumulative
from reliability.stats.spells import Spells
from reliability.stats.survival import Fits, fit_all


@dataclass(frozen=True)
class Analysis:
    spells: Spells
    fits: Fits
    advice: Advice | None

    def to_json(self) -> dict[str, Any]:
        return {
            "failures": self.spells.failures,
            "spells": self.spells.size,
            "oldest_age": self.spells.oldest,
            "best": self.fits.best,
            "fits": self.fits.to_json(),
            "cycles": self.advice.to_json() if self.advice else NO_CYCLES,
        }

    def observed(self) -> dict[str, Any]:
        """What the fits are drawn against, as JSON. Empty without a failure."""
        if not self.spells.failures:
            return {}
        curve = (mean_cumulative if self.fits.minimal else kaplan_meier)(self.spells)
        fitted = {name: fit.distribution for name, fit in self.fits.found.items()}
        return plain({"curve": vars(curve), "histogram": failure_histogram(self.spells, fitted)})


def analyse(spells: Spells, terms: Terms, minimal: bool, min_failures: int = 0) -> Analysis:
    fits = fit_all(spells, minimal) if spells.failures >= min_failures else Fits({}, minimal, [])
    return Analysis(spells, fits, advise(fits, terms, spells.oldest))
