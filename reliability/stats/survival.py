"""The survival method: every distribution fitted to the same spells."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from assetmaint.json_values import plain
from assetmaint.messages import Message
from reliability.stats.distributions import Distribution
from reliability.stats.likelihood import Fit, NoMaximum
from reliability.stats.lognormal import fit_lognormal
from reliability.stats.spells import Spells
from reliability.stats.weibull import fit_exponential, fit_weibull

FITTERS: dict[str, Callable[[Spells], Fit]] = {
    "exponential": fit_exponential,
    "weibull": fit_weibull,
    "lognormal": fit_lognormal,
}
NAMES = {
    "exponential": Message("exponential"),
    "weibull": Message("Weibull"),
    "lognormal": Message("lognormal"),
}


@dataclass(frozen=True)
class Fits:
    """The distributions that have a maximum, by name. The notes say why the others have none."""

    found: dict[str, Fit]
    minimal: bool
    notes: list[Message]

    @property
    def best(self) -> str | None:
        return min(self.found, key=lambda name: self.found[name].aic, default=None)

    def to_json(self) -> dict[str, Any]:
        fits = {name: _describe(self.found[name]) if name in self.found else None for name in FITTERS}
        return {**fits, "power_law": fits["weibull"]} if self.minimal else fits


def fit_all(spells: Spells, minimal: bool = False) -> Fits:
    found, notes = {}, []
    for name, fitter in FITTERS.items():
        if minimal and name == "lognormal":
            notes.append(
                Message(
                    "Repairs leave the age as it was, so the Weibull is the power-law process and no "
                    "lognormal is fitted."
                )
            )
            continue
        try:
            found[name] = fitter(spells)
        except NoMaximum as none:
            notes.append(Message("There is no {name} fit: {reason}.", name=NAMES[name], reason=none.reason))
    return Fits(found, minimal, notes)


def _b10(distribution: Distribution) -> float:
    return float(distribution.quantile(0.1))


def _describe(fit: Fit) -> dict[str, Any]:
    return plain(
        {
            **fit.distribution.parameters,
            "log_likelihood": fit.log_likelihood,
            "aic": fit.aic,
            "mtbf": fit.distribution.mean,
            "b10": _b10(fit.distribution),
            "standard_errors": fit.standard_errors,
            "intervals": {
                **fit.intervals,
                "mtbf": fit.interval(lambda each: each.mean),
                "b10": fit.interval(_b10),
            },
        }
    )
