"""The example's requests and orders, with as many broken links as the CELPE study found."""

from typing import Any

import numpy as np
import pandas as pd

from assetmaint.portal.example.equipment import BY_CODE, numbered
from assetmaint.portal.example.lives import Lives, simulate_lives
from assetmaint.portal.example.size import Size

RECORD_DAYS = 1278
REQUESTS, ORDERS, FULLY_LINKED_ORDERS = 30_086, 39_453, 19_749
CREWS = 12
HOUR = 1 / 24
FAULTS = [
    "Does not operate",
    "Tripped without cause",
    "Overheating",
    "Alarm at the control centre",
    "No signal",
]
REMARKS = ["Check the reading", "Noise reported", "Label missing", "Rust on the cabinet", "False alarm"]


def work_tables(
    random: np.random.Generator, size: Size, equipment: pd.DataFrame, start: pd.Timestamp
) -> dict[str, pd.DataFrame]:
    maker = _JobMaker(random, equipment, start)
    lives = simulate_lives(random, equipment, start, RECORD_DAYS)
    repairs = maker.repairs(lives)
    linked_repairs = repairs.loc[repairs["requested"], "orders"].sum()
    services = maker.services(lives, requested=round(FULLY_LINKED_ORDERS * size.records) - linked_repairs)
    spare = max(round(ORDERS * size.records) - repairs["orders"].sum() - len(services), 0)
    jobs = pd.concat([repairs, services, maker.inspections(spare // 3), maker.strays(spare - spare // 3)])
    unanswered = maker.unanswered(max(round(REQUESTS * size.records) - jobs["requested"].sum(), 0))
    jobs = pd.concat([jobs, unanswered]).sort_values("opened", ignore_index=True)
    jobs["request"] = numbered("R", jobs.index.to_numpy() + 1, 6)
    return {"requests": _requests(jobs, start), "orders": _orders(random, size, jobs, start)}


class _JobMaker:
    """A job is one piece of work: it has a request or not, and any number of orders."""

    def __init__(self, random: np.random.Generator, equipment: pd.DataFrame, start: pd.Timestamp) -> None:
        self.random = random
        self.tags = equipment["tag"].to_numpy()
        families = [BY_CODE[code] for code in equipment["family"]]
        self.preventive_cost = np.array([family.preventive_cost for family in families])
        self.corrective_cost = np.array([family.corrective_cost for family in families])
        self.always_there = self.tags[(equipment["commissioned"] < start) & equipment["retired"].isna()]

    def repairs(self, lives: Lives) -> pd.DataFrame:
        unit, day = lives.failures["unit"].to_numpy(), lives.failures["day"].to_numpy()
        count = len(unit)
        requested = self._chance(0.88, count)
        # With no request, a failure is dated by its order, which therefore starts at once.
        started = day + requested * self.random.gamma(1.5, 6 * HOUR, count)
        return self._jobs(
            self.tags[unit],
            "corrective",
            opened=day,
            finished=started + self.random.lognormal(1.6, 1.0, count) * HOUR,
            started=started,
            due=day + 2,
            requested=requested,
            orders=1 + (requested & self._chance(0.12, count)),
            cost=self.corrective_cost[unit],
            priority=self.random.choice(["urgent", "high", "normal"], count, p=[0.2, 0.5, 0.3]),
            description=self.random.choice(FAULTS, count),
        )

    def services(self, lives: Lives, requested: int) -> pd.DataFrame:
        """Preventive work done, then the orders already raised for what is overdue or soon due."""
        waiting = lives.next_due[lives.next_due["day"] < RECORD_DAYS + 7]
        work = pd.concat([lives.renewals, waiting.rename(columns={"day": "due"})])
        unit, finished, due = (work[column].to_numpy() for column in ("unit", "day", "due"))
        started = finished - self.random.uniform(1, 3, len(work)) * HOUR
        opened = np.fmin(started, np.minimum(due, RECORD_DAYS)) - self.random.uniform(2, 20, len(work))
        return self._jobs(
            self.tags[unit],
            "preventive",
            opened=np.maximum(opened, 0),
            started=started,
            finished=finished,
            due=due,
            requested=self.random.permutation(len(work)) < requested,
            cost=self.preventive_cost[unit],
            description="Preventive maintenance",
        )

    def inspections(self, count: int) -> pd.DataFrame:
        tags = self.random.choice(self.always_there, count)
        return self._visits(tags, "inspection", cost=120.0, description="Thermographic inspection")

    def strays(self, count: int) -> pd.DataFrame:
        """Work on equipment that was never registered, or that nobody named."""
        tags = np.where(self._chance(0.6, count), self._unknown_tags(count), "")
        kind = self.random.choice(["corrective", "inspection", "other"], count)
        return self._visits(
            tags, kind, requested=self._chance(0.6, count), cost=450.0, description="Field call"
        )

    def unanswered(self, count: int) -> pd.DataFrame:
        tags = np.where(
            self._chance(0.7, count), self.random.choice(self.always_there, count), self._unknown_tags(count)
        )
        description = self.random.choice(REMARKS, count)
        return self._visits(tags, "other", requested=True, orders=0, priority="low", description=description)

    def _visits(self, tags: np.ndarray, kind: Any, **columns: Any) -> pd.DataFrame:
        day = self.random.integers(1, RECORD_DAYS, len(tags))
        started = day + self.random.uniform(8, 15, len(tags)) * HOUR
        finished = started + self.random.uniform(0.5, 3, len(tags)) * HOUR
        return self._jobs(tags, kind, opened=started - 1, started=started, finished=finished, **columns)

    def _jobs(self, tags: np.ndarray, kind: Any, **columns: Any) -> pd.DataFrame:
        defaults = {"requested": False, "orders": 1, "priority": "normal", "due": np.nan, "cost": np.nan}
        return pd.DataFrame({"equipment": tags, "kind": kind, **defaults, **columns})

    def _unknown_tags(self, count: int) -> np.ndarray:
        return numbered("OLD-", self.random.integers(1, 2000, count), 4)

    def _chance(self, share: float, count: int) -> np.ndarray:
        return self.random.random(count) < share


def _moments(start: pd.Timestamp, days: pd.Series) -> pd.Series:
    """Days as times to the minute. What has not happened yet is empty."""
    return start + pd.to_timedelta(np.floor(days.where(days < RECORD_DAYS) * 24 * 60), "min")


def _requests(jobs: pd.DataFrame, start: pd.Timestamp) -> pd.DataFrame:
    jobs = jobs[jobs["requested"]]
    # The others close with their last order.
    dismissed = _moments(start, jobs["opened"] + 4).where(jobs["orders"] == 0)
    requests = jobs[["request", "equipment", "opened", "priority", "description"]]
    return requests.rename(columns={"request": "number"}).assign(
        opened=_moments(start, jobs["opened"]),
        closed=dismissed,
        close_reason=np.where(dismissed.notna(), "No work needed", ""),
    )


def _orders(random: np.random.Generator, size: Size, jobs: pd.DataFrame, start: pd.Timestamp) -> pd.DataFrame:
    jobs = jobs.loc[jobs.index.repeat(jobs["orders"])].reset_index(drop=True)
    count = len(jobs)
    started, finished = _moments(start, jobs["started"]), _moments(start, jobs["finished"])
    status = np.select([finished.notna(), started.notna()], ["done", "open"], "planned")
    cost = (jobs["cost"] / jobs["orders"] * random.gamma(8, 1 / 8, count)).round(2)
    # Some orders name a request that was never exported.
    names_request = jobs["requested"] | (random.random(count) < 0.1)
    return pd.DataFrame(
        {
            "number": numbered("W", np.arange(count) + 1, 6),
            "request": jobs["request"].where(names_request, ""),
            "equipment": jobs["equipment"],
            "kind": jobs["kind"],
            "status": status,
            "due": start + pd.to_timedelta(np.floor(jobs["due"]), "D"),
            "started": started,
            "finished": finished,
            "priority": jobs["priority"],
            "crew": numbered("Crew ", random.integers(1, max(3, round(CREWS * size.records)) + 1, count), 2),
            "cost": cost.where((status == "done") & (random.random(count) > 0.03)),
            "description": jobs["description"],
        }
    )
