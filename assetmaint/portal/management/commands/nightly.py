import signal
import threading
from argparse import ArgumentParser
from datetime import date, datetime
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from rich.console import Console

from assetmaint import console
from assetmaint.jobs.models import LogLine, Run, Step
from assetmaint.jobs.stages import STAGES, step_label
from assetmaint.portal.nightly import document, run_nightly


class Command(console.Command):
    help = "The main job: audit the records, fit each family, find its cycle, and plan every group."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--as-of", metavar="DATE", help="such as 2024-12-31; the default is now")
        parser.add_argument("--json", action="store_true", help="print one JSON document")
        parser.add_argument("--force", action="store_true", help="compute even what has not changed")
        parser.add_argument(
            "--workers",
            type=int,
            default=settings.JOB_WORKERS,
            metavar="N",
            help="processes to use without Celery; 0 works in this one (default %(default)s)",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        as_of = self.moment(options["as_of"])
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, signal.default_int_handler)
        self.last_stage = ""
        with console.stray_output_to_stderr(), console.progress_bar("Nightly job") as self.bar:
            run = run_nightly(self.progress, as_of=as_of, force=options["force"], workers=options["workers"])
        for line in run.log.filter(level=LogLine.Level.WARNING).select_related("step"):
            self.warn(f"{step_label(line.step)}: {line}" if line.step else line)
        if options["json"]:
            self.print_json(document(run))
        elif run.status == Run.Status.FINISHED:
            self.print_results(run)
        if run.status == Run.Status.FAILED:
            raise CommandError(f"{run} failed: {run.error_message}")
        if failed := [step_label(step) for step in run.steps.filter(status=Step.Status.FAILED)]:
            raise CommandError(f"{run} finished, but these steps failed: {', '.join(failed)}.")

    def moment(self, written: str | date | None) -> date | None:
        if not isinstance(written, str):
            return written
        try:
            moment = datetime.fromisoformat(written)
        except ValueError:
            moment = datetime.min
        if not 1900 <= moment.year <= 2200:
            raise CommandError(f"--as-of {written} is not a date from 1900 to 2200. Write it as 2024-12-31.")
        return moment

    def progress(self, share: float, activity: str) -> None:
        """A bar on a terminal, and elsewhere a line for each stage."""
        self.bar(share, activity)
        stage = activity.rstrip("0123456789/ ")
        if stage not in ("", self.last_stage) and not self.stderr.isatty():
            self.stderr.write(f"{share:4.0%} {stage}", style_func=str)
            self.last_stage = stage

    def print_results(self, run: Run) -> None:
        on_screen = self.stdout.isatty()
        screen = Console(force_terminal=on_screen, width=None if on_screen else 200, markup=False)
        with screen.capture() as captured:
            for name in run.stages:
                for part in show(run) if (show := STAGES[name].show) else ():
                    screen.print(part, highlight=False)
        for line in captured.get().splitlines():
            self.stdout.write(line.rstrip() + "\n")
        unchanged = run.steps.filter(status=Step.Status.REUSED).count()
        self.stdout.write(
            f"{run} took {run.seconds:.1f} s: {run.steps.count()} steps, {unchanged} unchanged."
        )
