"""Workers for a site without Celery: child processes, so that a step can be killed and the site lives on."""

import logging
import os
import subprocess
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Self

from django.conf import settings
from django.db import Error, connection
from django.db.models import Q

from assetmaint.jobs import engine, steps, tasks
from assetmaint.jobs.models import Run, Step
from assetmaint.messages import Message

logger = logging.getLogger(__name__)
IDLE_SECONDS = 300  # then a worker ends, and gives its memory back
START_SECONDS = 300


class WorkerProcess:
    def __init__(self) -> None:
        # -P and this path: a folder named `planning` where the user stands must not shadow the package.
        path = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "assetmaint.jobs.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(path)},
        )
        self.ready = False
        self.last_used = time.monotonic()

    def do(self, step: Step) -> bool:
        """Returns whether the process is still fit for work."""
        assert self.process.stdin
        if not (self.ready or self._answers_within(START_SECONDS)):
            return False
        with suppress(OSError, ValueError):
            print(step.pk, file=self.process.stdin, flush=True)
        self.ready = self._answers_within(steps.hard_limit(step))
        self.last_used = time.monotonic()
        return self.ready

    def _answers_within(self, seconds: float) -> bool:
        assert self.process.stdout
        timer = threading.Timer(seconds, self.process.kill)
        timer.daemon = True
        timer.start()
        answer = self.process.stdout.readline()
        timer.cancel()
        return bool(answer)

    def end(self) -> None:
        self.process.kill()
        self.process.communicate()


class LocalWorkers:
    """While open, works on the steps of every run, or of one. With `schedule`, also keeps the clock."""

    def __init__(self, count: int, *, only: Run | None = None, schedule: bool = False) -> None:
        self.isolated = count > 0
        self.scope = Q(run=only) if only else Q()
        self.closing = threading.Event()
        self.guard = threading.Lock()
        self.in_hand: set[int] = set()
        self.false_starts: Counter[int] = Counter()
        self.processes: dict[int, WorkerProcess] = {}
        jobs = [self._work] * max(count, 1) + [self._keep_time] * schedule
        self.threads = [threading.Thread(target=self._repeat, args=[job], daemon=True) for job in jobs]

    def __enter__(self) -> Self:
        for thread in self.threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.closing.set()
        for worker in list(self.processes.values()):
            worker.process.kill()
        for thread in self.threads:
            thread.join(timeout=5)

    def _repeat(self, job: Callable[[], float]) -> None:
        """`job` returns how long to rest. No error ends the loop: the site must outlive its database."""
        rest = 0.0
        while not self.closing.wait(rest):
            try:
                rest = job()
            except Exception as error:
                logger.error("Jobs are held up: %s", error, exc_info=not isinstance(error, Error))
                connection.close()
                rest = 2
        self._retire()
        connection.close()

    def _keep_time(self) -> float:
        tasks.tick()
        return settings.JOB_TICK_SECONDS

    def _work(self) -> float:
        with self.guard:
            waiting = Step.objects.filter(self.scope, status=Step.Status.WAITING).exclude(pk__in=self.in_hand)
            # Someone is waiting for any run but the nightly one.
            step = waiting.exclude(run__kind="nightly").first() or waiting.first()
            self.in_hand |= {step.pk} if step else set()
        if step is None:
            return self._idle()
        try:
            self._hand_over(step)
        finally:
            with self.guard:
                self.in_hand.remove(step.pk)
        return 0

    def _idle(self) -> float:
        if Run.objects.filter(status__in=Run.ACTIVE).exists():
            engine.tend()
            if self.isolated and self.scope:
                self._worker()  # it can be starting up while the first stage runs
            return 0.1
        worker = self.processes.get(threading.get_ident())
        if worker and time.monotonic() - worker.last_used > IDLE_SECONDS:
            self._retire()
        return 0.5

    def _hand_over(self, step: Step) -> None:
        if not self.isolated:
            tasks.work_step(step.pk)
            return
        if self._worker().do(step) or self.closing.is_set():
            return
        self._retire()
        steps.recover()
        self.false_starts[step.pk] += 1
        if self.false_starts[step.pk] > steps.ATTEMPTS:
            steps.fail(step, Message("No worker could start on this step. The server's log says why."))

    def _worker(self) -> WorkerProcess:
        """Each thread has a process of its own."""
        if threading.get_ident() not in self.processes:
            self.processes[threading.get_ident()] = WorkerProcess()
        return self.processes[threading.get_ident()]

    def _retire(self) -> None:
        if worker := self.processes.pop(threading.get_ident(), None):
            worker.end()
