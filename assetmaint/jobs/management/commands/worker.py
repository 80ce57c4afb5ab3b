from argparse import ArgumentParser
from typing import Any

from assetmaint import console
from assetmaint.jobs.launch import start_celery


class Command(console.Command):
    help = "Run a Celery worker. Start as many as you like, on any machines."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--concurrency", type=int, default=1, help="steps at a time (default 1)")
        parser.add_argument("--name", default="celery", help="a name of its own, for several on one machine")

    def handle(self, *args: Any, concurrency: int, name: str, **options: Any) -> None:
        start_celery(
            "worker",
            f"--concurrency={concurrency}",
            f"--hostname={name}@%h",
            # Only a forked pool can kill a step at its time limit.
            "--pool=prefork",
            "--without-gossip",
            "--without-mingle",
        )
