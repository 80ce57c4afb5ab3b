"""The recommendation: which cycle to follow, how sure it is, and what to be wary of."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from assetmaint.json_values import plain
from assetmaint.messages import Message
from reliability.stats.cycles import CutOff, Policy, economic_policy
from reliability.stats.distributions import Distribution
from reliability.stats.likelihood import Fit, Interval
from reliability.stats.numbers import rounded
from reliability.stats.survival import NAMES, Fits

ECONOMIC, CUTOFF, RUN_TO_FAILURE = "economic", "cutoff", "run_to_failure"
DEFAULT_RATIO = 2.0
OTHER_RATIOS = (1.5, 2.0, 3.0, 5.0, 10.0, 15.0, 20.0)
WORTHWHILE_SAVING = 0.02
DISAGREEMENT = 0.2
NO_CYCLES: dict[str, Any] = dict.fromkeys(("cutoff", "economic", "recommended", "basis"))


@dataclass(frozen=True)
class Terms:
    """What the owner says: the cost ratio Kc / Kp, the cycle in force (infinity if none), and any pins."""

    ratio: float = DEFAULT_RATIO
    current_cycle: float = math.inf
    pinned_basis: str = ""
    pinned_distribution: str = ""
    in_days: bool = False  # else the unit of time is unknown


@dataclass(frozen=True)
class Choice:
    """The recommendation rule applied to one distribution at one cost ratio."""

    cutoff: Policy
    economic: Policy
    basis: str
    cycle: float

    def to_json(self) -> dict[str, Any]:
        cycles = {"cutoff": self.cutoff.cycle, "economic": self.economic.cycle, "recommended": self.cycle}
        return plain({**cycles, "basis": self.basis})


@dataclass(frozen=True)
class Advice:
    fits: Fits
    fit: Fit  # the one that the cycles use
    terms: Terms
    oldest: float

    @cached_property
    def wear_out(self) -> bool:
        weibull = self.fits.found.get("weibull")
        return weibull is not None and weibull.intervals["shape"][0] > 1

    @cached_property
    def choice(self) -> Choice:
        return self._choose(self.fit.distribution, self.terms.ratio)

    def _economic(self, distribution: Distribution) -> Policy:
        return economic_policy(distribution, self.terms.ratio, self.fits.minimal)

    def _choose(self, distribution: Distribution, ratio: float) -> Choice:
        cutoff = CutOff(distribution, ratio)
        economic = economic_policy(distribution, ratio, self.fits.minimal)
        pays = self.wear_out and economic.saving(economic.cycle) >= WORTHWHILE_SAVING
        basis = self.terms.pinned_basis or (ECONOMIC if pays else CUTOFF)
        cycle = economic.cycle if basis == ECONOMIC else max(cutoff.cycle, self._shortest_cutoff)
        return Choice(cutoff, economic, basis if cycle < math.inf else RUN_TO_FAILURE, cycle)

    @property
    def _shortest_cutoff(self) -> float:
        held = not self.terms.pinned_basis and self.terms.current_cycle < math.inf
        return self.terms.current_cycle if held else 0.0

    @cached_property
    def intervals(self) -> dict[str, Interval | None]:
        cutoff = self.fit.interval(lambda each: CutOff(each, self.terms.ratio).cycle)
        economic = self.fit.interval(lambda each: self._economic(each).cycle)
        held = (max(cutoff[0], self._shortest_cutoff), max(cutoff[1], self._shortest_cutoff))
        recommended = {ECONOMIC: economic, CUTOFF: held}.get(self.choice.basis)
        found = {CUTOFF: cutoff, ECONOMIC: economic, "recommended": recommended}
        return {name: ends if ends and ends[0] < math.inf else None for name, ends in found.items()}

    def saving(self) -> dict[str, Any] | None:
        """Against the current cycle, by the economic cost. The amount is in Kp per unit of time."""
        current, cycle = self.terms.current_cycle, self.choice.cycle
        if self.fits.minimal and math.inf in (current, cycle):
            return None  # never overhauling has no steady cost to compare with

        def amount(distribution: Distribution) -> float:
            policy = self._economic(distribution)
            return policy.cost_at(current) - policy.cost_at(cycle)

        share, saved = self.choice.economic.saving(cycle, current), amount(self.fit.distribution)
        if not math.isfinite(share + saved):
            return None
        return {"share": share, "amount": saved, "interval": self.fit.interval(amount)}

    def notes(self) -> list[Message]:
        notes = [*self._pin_notes(), *self._basis_notes(), *self._disagreement()]
        if self.oldest < self.choice.cycle < math.inf:
            notes.append(
                Message(
                    "The recommended cycle of {cycle} lies beyond the oldest age observed, {oldest}, so it "
                    "rests on the fitted curve alone.",
                    cycle=self._duration(self.choice.cycle),
                    oldest=self._duration(self.oldest),
                )
            )
        return notes

    def _duration(self, value: float) -> Message | float:
        return Message("{number:,} days", number=rounded(value)) if self.terms.in_days else rounded(value)

    def _pin_notes(self) -> Iterator[Message]:
        pinned = self.terms.pinned_distribution
        if pinned and pinned != self.fit.distribution.name:
            yield Message("The pinned {name} has no fit, so the cycles use the Weibull.", name=NAMES[pinned])
        if self.terms.pinned_basis == ECONOMIC:
            yield Message("This family is pinned to the economic cycle.")
        if self.terms.pinned_basis == CUTOFF:
            yield Message("This family is pinned to the cut-off cycle.")

    def _basis_notes(self) -> Iterator[Message]:
        choice = self.choice
        if not self.wear_out:
            yield Message(
                "These records show no wear-out: no evidence that preventive work prevents failures."
            )
        elif choice.economic.saving(choice.economic.cycle) < WORTHWHILE_SAVING:
            yield Message(
                "Wear-out is shown, but at these costs no cycle saves 2% against running to failure."
            )
        else:
            return
        if choice.basis == RUN_TO_FAILURE:
            if self.terms.ratio <= 1:
                yield Message("A failure costs no more than preventive work, so run to failure.")
            return
        if choice.basis == CUTOFF and choice.cycle > choice.cutoff.cycle:
            yield Message(
                "The cut-off cycle of {cutoff} is shorter than the current one, so the current cycle stays.",
                cutoff=self._duration(choice.cutoff.cycle),
            )
        extra = self._extra_cost()
        if 0 < extra < math.inf:
            yield Message(
                "The recommended cycle costs {percent}% more than running to failure. It is worth keeping "
                "only for safety or to find hidden failures.",
                percent=rounded(100 * extra, 2),
            )
        else:
            yield Message(
                "The recommended cycle has no proven saving over running to failure. It is worth keeping "
                "only for safety or to find hidden failures."
            )

    def _extra_cost(self) -> float:
        """What the recommended cycle costs over running to failure, as a share."""
        # Never overhauling has a steady cost only at a steady rate, which is all that such records show.
        steady = self.fits.found.get("exponential") if self.fits.minimal and not self.wear_out else None
        return -self._economic((steady or self.fit).distribution).saving(self.choice.cycle)

    def _disagreement(self) -> Iterator[Message]:
        best = self.fits.best
        if best is None or best == self.fit.distribution.name:
            return
        used, theirs = self.choice, self._choose(self.fits.found[best].distribution, self.terms.ratio)
        # The comparison is of like with like: the other fit's cycle by the same formula.
        other = theirs.economic.cycle if used.basis == ECONOMIC else theirs.cycle
        if other == used.cycle or abs(other / used.cycle - 1) <= DISAGREEMENT:
            return
        if other == math.inf:
            yield Message("The {name} fits better and disagrees: by it, run to failure.", name=NAMES[best])
        else:
            yield Message(
                "The {name} fits better and disagrees: its cycle is {cycle}.",
                name=NAMES[best],
                cycle=self._duration(other),
            )

    def to_json(self) -> dict[str, Any]:
        choice, used = self.choice, self.fit.distribution
        ratios = sorted({*OTHER_RATIOS, self.terms.ratio})
        return plain(
            {
                **choice.to_json(),
                "distribution": used.name,
                "cost_ratio": self.terms.ratio,
                "wear_out": self.wear_out,
                "intervals": self.intervals,
                "near_best": {CUTOFF: choice.cutoff.near_best(), ECONOMIC: choice.economic.near_best()},
                "saving_against_failure": None if self.fits.minimal else choice.economic.saving(choice.cycle),
                "by_distribution": {
                    name: self._choose(fit.distribution, self.terms.ratio).to_json()
                    for name, fit in self.fits.found.items()
                },
                "by_cost_ratio": [
                    {"ratio": ratio, **self._choose(used, ratio).to_json()} for ratio in ratios
                ],
            }
        )


def advise(fits: Fits, terms: Terms, oldest: float) -> Advice | None:
    """None when the distribution that the cycles need has no fit."""
    fit = fits.found.get(terms.pinned_distribution) or fits.found.get("weibull")
    return Advice(fits, fit, terms, oldest) if fit else None
