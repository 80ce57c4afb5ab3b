"""What every command shares: readable tables, progress, clean JSON and one-line refusals."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from assetmaint.json_values import plain
from assetmaint.messages import Refused

NO_PLAN_MEETS_THE_LIMITS = 3


class Command(BaseCommand):
    """A command whose refusals end with their message and exit status 1, never a traceback."""

    requires_system_checks: Any = ["site"]  # the rest load every page, which takes a second

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except Refused as refusal:
            raise CommandError(str(refusal.message)) from refusal

    def warn(self, message: object) -> None:
        self.stderr.write(str(message), style_func=self.style.WARNING)

    def print_json(self, document: Any) -> None:
        self.stdout.write(json.dumps(plain(document), indent=1, allow_nan=False, default=str))

    def print_table(self, title: str, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        on_screen = self.stdout.isatty()
        console = Console(force_terminal=on_screen, width=None if on_screen else 200)
        with console.capture() as captured:
            console.print(readable_table(title, headers, rows))
        self.stdout.write("\n".join(line.rstrip() for line in captured.get().splitlines()) + "\n")


def readable_table(title: str, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> Table:
    """Numbers line up on the right; give text for a format of your own."""
    rows = list(rows)
    table = Table(title=Text(title, "bold"), title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False)
    for place, header in enumerate(headers):
        numeric = place > 0 and any(_looks_numeric(row[place]) for row in rows)
        table.add_column(Text(header), justify="right" if numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(_written(value)) for value in row))
    return table


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[..., None]]:
    """Yields `report(share_done, text="")`, drawn on standard error when that is a terminal."""
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn())
    with Progress(
        *columns, console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(label, total=1)
        yield lambda share, text="": bar.update(task, completed=share, description=str(text) or label)


@contextmanager
def stray_output_to_stderr() -> Iterator[None]:
    """Keep standard output for the result: solvers write to it from C, past `sys.stdout`."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


def _written(value: Any) -> str:
    if value is None:
        return "-"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:,.5g}"
    return str(value)


def _looks_numeric(value: Any) -> bool:
    return _written(value).strip("-%").replace(",", "").replace(".", "").isdigit()
