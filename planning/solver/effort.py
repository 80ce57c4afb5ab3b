"""The clock and the progress reports of one solve."""

import math
import time

from planning.solver.problem import Options, Progress


class Effort:
    def __init__(self, options: Options, stage: str | None = None, done: int = 0, total: int = 0) -> None:
        """A `stage`, with its count, stands in for those that the solve reports."""
        self.started = time.monotonic()
        self.deadline = self.started + (math.inf if options.time_limit is None else options.time_limit)
        self.timed_out = False
        self.progress, self.stage, self.done, self.total = options.progress, stage, done, total

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def seconds_spent(self) -> float:
        return time.monotonic() - self.started

    def expired(self) -> bool:
        self.timed_out = self.seconds_left <= 0
        return self.timed_out

    def report(self, stage: str, cost: float | None = None, lower_bound: float | None = None) -> None:
        if self.progress is not None:
            self.progress(Progress(self.stage or stage, self.done, self.total, cost, lower_bound))
