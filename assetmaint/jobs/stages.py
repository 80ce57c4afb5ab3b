"""What an app writes to take part in a job: stages, and the kinds of run made of them."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.functional import Promise

from assetmaint.jobs.fingerprint import digest
from assetmaint.jobs.models import LogLine, Run, Step, current_steps
from assetmaint.messages import Message

Save = Callable[[], Any]


class Unchanged(BaseException):
    """Leaves a step whose inputs are those of its last result. No `except Exception` can swallow it."""


class Context:
    """What a stage's `work` knows, and how it speaks. None of its methods writes to the database."""

    def __init__(self, step: Step) -> None:
        self.step = step
        self.run = step.run
        self.key = step.key
        self.settings = step.run.site_settings
        self.fingerprint = ""
        self.share_done = 0.0
        self.activity: Message | None = None
        self.unsaved_lines: deque[LogLine] = deque()
        self.news: list[LogLine] = []

    def progress(self, share: float, activity: Message | None = None) -> None:
        self.share_done = min(max(float(share), 0.0), 1.0)
        self.activity = activity or self.activity

    def log(self, message: Message) -> None:
        self.unsaved_lines.append(LogLine.about(self.step, LogLine.Level.INFO, message))

    def warn(self, message: Message) -> None:
        self.unsaved_lines.append(LogLine.about(self.step, LogLine.Level.WARNING, message))

    def announce(self, message: Message) -> None:
        """A change for the morning email. It is kept only if the step's result is."""
        self.news.append(LogLine.about(self.step, LogLine.Level.NEWS, message))

    def skip_if_unchanged(self, *inputs: Any) -> None:
        """Leave the step, and let its last result stand, if that was computed from the same inputs."""
        self.fingerprint = digest(*inputs)
        holder = self.step.holder
        if holder and holder.fingerprint == self.fingerprint and not self.run.params.get("force"):
            raise Unchanged


@dataclass(frozen=True)
class Stage:
    """One part of a job, done once for each of its keys.

    `work` reads one read-only snapshot and returns a function that saves its result. That function runs
    in the transaction that marks the step done, so a result is stored whole and once, or not at all.
    """

    name: str
    label: str | Promise
    work: Callable[[Context], Save | None]
    keys: Callable[[Run], Iterable[str]] = lambda run: [""]
    report: Callable[[Run], dict[str, Any]] | None = None  # its keys in `nightly --json`
    show: Callable[[Run], Iterable[Any]] | None = None  # what `nightly` prints, for rich
    time_limit: Callable[[Run], float] | None = None
    writes: bool = False  # `work` gets no snapshot, owns its transactions, and must be safe to repeat
    housekeeping: bool = False  # its success alone does not make a run a good one


@dataclass(frozen=True)
class RunKind:
    name: str
    label: str | Promise
    stages: tuple[str, ...]
    publishes: bool = True  # its results become the current ones
    exclusive: bool = False  # one at a time


STAGES: dict[str, Stage] = {}
KINDS: dict[str, RunKind] = {}


def register(stage: Stage) -> Stage:
    STAGES[stage.name] = stage
    return stage


def define(kind: RunKind) -> RunKind:
    KINDS[kind.name] = kind
    return kind


def stage_label(name: str) -> str:
    return str(STAGES[name].label) if name in STAGES else name


def step_label(step: Step) -> str:
    return f"{stage_label(step.stage)} ({step.key})" if step.key else stage_label(step.stage)


def kind_label(name: str) -> str:
    return str(KINDS[name].label) if name in KINDS else name


def last_good_holders(stage: str) -> dict[str, int | None]:
    return dict(current_steps(stage).values_list("key", "holder"))
