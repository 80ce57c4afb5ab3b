"""One plan of a case, with the tables that the command, the pages and the exports all show."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from planning.cases import Case
from planning.rates import Source
from planning.solver import Figures, Plan, Planner, Result
from planning.solver.problem import MEASURES, Ints, Limits

FIGURES = [each.name for each in fields(Figures)]
SOURCE_NAMES = np.array([source.name.lower() for source in Source], dtype=object)


def yearly_limits(limits: Limits, years: int) -> dict[str, list[float | None]]:
    """Each limit as one value a year, with `None` for a free year."""
    yearly = {}
    for measure in MEASURES:
        values = np.broadcast_to(np.array(getattr(limits, measure), dtype=float), years)
        yearly[measure] = [value if np.isfinite(value) else None for value in values.tolist()]
    return yearly


def item_columns(case: Case, item: Ints) -> dict[str, Any]:
    problem = case.problem
    section = np.asarray(problem.items.section)[item]
    return {
        "network": _texts(problem.sections.network)[section],
        "section": _texts(problem.sections.name)[section],
        "item": _texts(problem.items.name)[item],
        "kind": _texts([kind.name for kind in problem.kinds])[np.asarray(problem.items.kind)[item]],
    }


def action_names(case: Case, item: Ints, action: Ints) -> Any:
    kinds = case.problem.kinds
    names = _texts([each.name for kind in kinds for each in kind.actions])
    first_of_kind = np.cumsum([0, *(len(kind.actions) for kind in kinds)])
    return names[first_of_kind[np.asarray(case.problem.items.kind)[item]] + action - 1]


def _texts(names: Any) -> Any:
    return np.array(names, dtype=object)


def rows_of(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Plain Python values, with `None` for an empty cell."""
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


@dataclass(frozen=True, eq=False)
class OpenPlan:
    """Where the result has no plan, the figures are those of doing nothing and there is no work."""

    case: Case
    planner: Planner
    result: Result

    @property
    def plan(self) -> Plan:
        return self.result.plan or self.planner.do_nothing

    @cached_property
    def work(self) -> pd.DataFrame:
        """By year, and then most valuable first."""
        measured = ("cost", "crew_hours", "failures_avoided", "fec_avoided", "value")
        if self.result.plan is None:
            item = year = action = np.zeros(0, dtype=int)
            figures: dict[str, Any] = dict.fromkeys(measured, np.zeros(0))
        else:
            work = self.planner.work(self.result)
            item, year, action = work.item, work.year.astype(int), work.action.astype(int)
            figures = {name: getattr(work, name) for name in measured}
        return pd.DataFrame(
            {
                **item_columns(self.case, item),
                "year": year + self.case.first_year - 1,
                "action": action_names(self.case, item, action),
                **figures,
                "rate_source": SOURCE_NAMES[self.case.origins.source[item]],
                "released": self.case.released[item, year - 1],
            }
        )

    @cached_property
    def rates(self) -> pd.DataFrame:
        problem, origins = self.case.problem, self.case.origins
        age = np.full(len(problem.items.name), np.nan)
        if problem.vegetation:
            age[problem.vegetation.item] = problem.vegetation.years_since_trim
        return pd.DataFrame(
            {
                **item_columns(self.case, np.arange(len(age))),
                "failure_rate": problem.items.rate,
                "source": SOURCE_NAMES[origins.source],
                "given_rate": origins.given_rate,
                "years_aged": origins.years_aged,
                "years_worked": origins.years_worked,
                "equipment": _texts(origins.equipment),
                "years_since_trim": age,
            }
        )

    def networks(self) -> pd.DataFrame:
        names = {"network": self.planner.networks, "customers": self.planner.network_customers}
        return self._by_year(names, self.plan.networks)

    def sections(self) -> pd.DataFrame:
        sections = self.case.problem.sections
        names = {"network": sections.network, "section": sections.name, "customers": sections.customers}
        return self._by_year(names, self.plan.sections)

    def _by_year(self, names: dict[str, Any], figures: Figures) -> pd.DataFrame:
        calendar = self.case.calendar
        frame = pd.DataFrame(
            {name: np.repeat(_texts(values), len(calendar)) for name, values in names.items()}
        )
        return frame.astype({"customers": int}).assign(
            year=np.resize(np.array(calendar), len(frame)),
            **{name: getattr(figures, name).ravel() for name in FIGURES},
        )

    def summary(self) -> dict[str, Any]:
        """The plan in JSON's terms, without its long lists."""
        result, planner, case = self.result, self.planner, self.case
        sources = np.bincount(case.origins.source, minlength=len(Source)).tolist()
        found = result.plan is not None
        return {
            "status": result.status,
            "cost": result.cost,
            "lower_bound": result.lower_bound if result.status != "infeasible" else None,
            "gap": result.gap,
            "timed_out": bool(result.timed_out),
            "initial_fec": float(planner.initial_fec),
            "initial_dec": float(planner.initial_dec),
            "lowest_fec": float(planner.lowest_fec),
            "customers": int(planner.customers),
            "items": len(case.problem.items.name),
            "first_year": case.first_year,
            "interest": case.problem.interest,
            "limits": yearly_limits(case.limits, case.problem.years),
            "years": self._years(self.plan) if found else [],
            "do_nothing": {"cost": planner.do_nothing.cost, "years": self._years(planner.do_nothing)},
            "rate_sources": {name: count for name, count in zip(SOURCE_NAMES, sources, strict=True) if count},
        }

    def _years(self, plan: Plan) -> list[dict[str, Any]]:
        counts = np.count_nonzero(plan.actions, axis=0)
        return [
            {
                "year": year,
                **{name: float(getattr(plan.years, name)[place]) for name in FIGURES},
                "actions": int(counts[place]),
            }
            for place, year in enumerate(self.case.calendar)
        ]
