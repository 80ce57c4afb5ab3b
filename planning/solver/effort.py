"""The clock, the count of work and the progress reports of one solve."""

import math
import time

from planning.solver.problem import Options, Progress


class Effort:
    """`work` counts steps of about the same cost. Unlike time, it is the same on every run."""

    def __init__(self, options: Options, stage: str | None = None, done: int = 0, total: int = 0) -> None:
        """A `stage`, with its count, stands in for those that the solve reports."""
        self.started = time.monotonic()
        self.deadline = self.started + (math.inf if options.time_limit is None else options.time_limit)
        self.timed_out = False
        self.work = 0
        self.progress, self.stage, self.done, self.total = options.progress, stage, done, total
        self.searching: tuple[float | None, float] | None = None

    @property
    def seconds_spent(self) -> float:
        return time.monotonic() - self.started

    def expired(self) -> bool:
        late = time.monotonic() >= self.deadline
        self.timed_out |= late
        return late

    def extend(self, stage: str, seconds: float) -> None:
        """Begins another stage, which gets at least so many seconds."""
        self.stage, self.deadline = stage, max(self.deadline, time.monotonic() + seconds)

    def report(self, stage: str, lower_bound: float | None, cost: float | None = None) -> None:
        """While a search is on, the bound of one of its branches is not the problem's, and is not shown."""
        if self.searching is not None:
            stage, (cost, lower_bound) = "search", self.searching
        if self.progress is not None:
            self.progress(Progress(self.stage or stage, self.done, self.total, cost, lower_bound))
