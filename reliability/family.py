"""One family's whole analysis, from its arrays to the figures that are stored. It touches no database."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

import numpy as np
from django.utils import timezone

from assetmaint.assets.models import Family
from assetmaint.jobs.models import SiteSettings
from assetmaint.json_values import plain
from assetmaint.messages import Message
from reliability.models import FamilyFit
from reliability.records import Records, seconds
from reliability.stats import risk
from reliability.stats.advice import Terms
from reliability.stats.analysis import Analysis, analyse
from reliability.stats.costs import FEWEST_COSTS, Costs, choose_cost
from reliability.stats.gaps import gap_method
from reliability.stats.history import DAY, MINIMAL, RENEWED, YEAR, History, Rules, build_history
from reliability.stats.trend import Trend, trend_test

# So many failures expected and none recorded happens by chance less than once in 20,000.
SUSPICIOUS_SILENCE = 10


@dataclass(frozen=True)
class FamilyAnalysis:
    family: Family
    records: Records
    settings: SiteSettings
    records_start: datetime
    as_of: datetime
    since: datetime | None = None

    @cached_property
    def history(self) -> History:
        rules = Rules(
            self.family.repair,
            float(seconds(self.records_start.timestamp())),
            float(seconds(self.as_of.timestamp())),
            self.family.never_overhauled,
            self.settings.same_failure_hours,
            self.since.timestamp() if self.since else -math.inf,
        )
        return build_history(self.records.units, self.records.corrective, self.records.preventive, rules)

    @cached_property
    def costs(self) -> Costs:
        return Costs(
            choose_cost(self.family.preventive_cost, self.history.renewals.cost),
            choose_cost(self.family.corrective_cost, self.history.failures.cost),
        )

    @cached_property
    def survival(self) -> Analysis:
        family = self.family
        terms = Terms(
            self.costs.ratio,
            family.current_cycle_days or math.inf,
            family.pinned_basis,
            family.pinned_distribution,
            in_days=True,
        )
        return analyse(self.history.spells, terms, family.repair == MINIMAL, self.settings.min_failures)

    @cached_property
    def gaps(self) -> tuple[dict[str, Any], list[Message]]:
        return gap_method(self.history.gaps, self.costs.ratio, self.settings.min_gaps)

    @cached_property
    def trend(self) -> Trend | None:
        tested = self.family.repair == RENEWED and self.survival.fits.found
        return trend_test(self.history.spells, self.history.clocks) if tested else None

    @property
    def status(self) -> str:
        if self.history.spells.failures < self.settings.min_failures:
            return FamilyFit.Status.INSUFFICIENT_DATA
        return FamilyFit.Status.FITTED if self.survival.advice else FamilyFit.Status.NO_MAXIMUM

    @property
    def order_fates(self) -> dict[str, np.ndarray]:
        return self.history.fates | self.records.unusable

    @cached_property
    def saving(self) -> dict[str, Any] | None:
        """A year, for all the equipment in service. Without real costs there is only the share."""
        saving = self.survival.advice.saving() if self.survival.advice else None
        if saving is None:
            return None
        if not self.costs.known:
            return {"share": saving["share"], "yearly": None, "interval": None}
        factor = (self.costs.preventive.amount or 0) * YEAR * int(self.history.in_service.sum())
        interval = [factor * end for end in saving["interval"]]
        return {"share": saving["share"], "yearly": factor * saving["amount"], "interval": interval}

    def notes(self) -> dict[str, list[Message]]:
        """By topic."""
        advice = self.survival.advice
        warnings = [*advice.notes(), *self._caveats()] if advice else self._data_notes()
        return {
            "warning": [*warnings, *self._trend_notes()],
            "fits": self.survival.fits.notes,
            "gaps": self.gaps[1],
        }

    def _data_notes(self) -> Iterator[Message]:
        if self.status == FamilyFit.Status.INSUFFICIENT_DATA:
            yield Message(
                "Insufficient data. Failures at a known age: {count:,}. Needed: {needed:,}.",
                count=self.history.spells.failures,
                needed=self.settings.min_failures,
            )
            if unknown := self.history.fates["unknown_age"].size:
                yield Message(
                    "Failures left out because the equipment's age is unknown: {count:,}. Check the "
                    "commissioning dates and the family's records start.",
                    count=unknown,
                )

    def _caveats(self) -> Iterator[Message]:
        history, saving = self.history, self.saving
        silent_days = (self.as_of.timestamp() - history.failures.at.max()) / DAY
        missing = (
            (history.failure_rate or 0)
            / YEAR
            * np.minimum(history.exposure, silent_days)[history.in_service].sum()
        )
        if missing > SUSPICIOUS_SILENCE:
            yield Message(
                "No failure is on record in the last {days:,} days, though about {count:,} were expected. "
                "If the records are out of date, this fit makes lives look too long.",
                days=round(silent_days),
                count=round(missing),
            )
        if not history.in_service.any():
            yield Message("No equipment of this family is in service, so there is nothing to save.")
        elif saving and saving["yearly"] and saving["interval"][0] < 0 < saving["yearly"]:
            yield Message("The saving is not certain: its 95% interval includes a loss.")
        if not self.costs.known:
            yield Message(
                "A failure is assumed to cost twice as much as preventive work. Enter the family's costs, or "
                "record them on at least {needed} failures and {needed} preventive orders.",
                needed=FEWEST_COSTS,
            )

    def _trend_notes(self) -> Iterator[Message]:
        direction = self.trend.direction if self.trend else None
        if direction == "worse":
            yield Message(
                "This family is treated as renewed, but it is getting worse over time. Repairs may not renew "
                "it: consider minimal repair, or refit over recent years."
            )
        if direction == "better":
            yield Message(
                "This family is treated as renewed, but it is getting better over time. Old records may "
                "overstate its failures: consider a refit over recent years."
            )

    def to_json(self) -> dict[str, Any]:
        family, history = self.family, self.history
        return plain(
            {
                "code": family.code,
                "name": family.name,
                "repair": family.repair,
                "status": str(self.status),
                **self.survival.to_json(),
                "failures": len(history.failures),
                "failed_spells": history.spells.failures,
                "failure_rate": history.failure_rate,
                "exposure_days": history.exposure.sum(),
                "records_start": max(self.records_start, self.since or self.records_start).isoformat(),
                "equipment": history.exposure.size,
                "in_service": history.in_service.sum(),
                "unknown_age": (history.in_service & np.isnan(history.age)).sum(),
                "orders": {fate: ids.size for fate, ids in self.order_fates.items()},
                "current_cycle_days": family.current_cycle_days,
                "costs": {**asdict(self.costs), "known": self.costs.known, "ratio": self.costs.ratio},
                "saving": self.saving,
                "trend": {**asdict(self.trend), "direction": self.trend.direction} if self.trend else None,
                "gap_method": self.gaps[0],
            }
        )

    def risks(self) -> Iterator[dict[str, Any]]:
        """The fields of an EquipmentRisk, for each piece of equipment that was watched."""
        history, advice = self.history, self.survival.advice
        failures = np.bincount(history.failures.unit, minlength=history.age.size)
        at_family_rate, frequent = risk.frequent_failers(failures.astype(float), history.exposure)
        chance, this_year = np.full((2, history.age.size), np.nan)
        if advice:
            life, known = advice.fit.distribution, ~np.isnan(history.age)
            new_year = timezone.make_aware(datetime(timezone.localtime(self.as_of).year, 1, 1)).astimezone(
                UTC
            )
            at_new_year = np.maximum(history.age[known] - (self.as_of - new_year).total_seconds() / DAY, 0)
            chance[known] = risk.failure_chance(life, history.age[known], YEAR)
            this_year[known] = risk.expected_failures(life, at_new_year, YEAR, advice.fits.minimal)
        columns = {
            "equipment_id": self.records.equipment,
            "in_service": history.in_service,
            "age_days": history.age,
            "failures": failures,
            "expected_failures": at_family_rate,
            "frequent": frequent,
            "failure_chance": chance,
            "failures_this_year": this_year,
        }
        watched = history.in_service | (history.exposure > 0)
        for row in zip(*(plain(column[watched]) for column in columns.values()), strict=True):
            yield dict(zip(columns, row, strict=True))
