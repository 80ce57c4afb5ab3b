from argparse import ArgumentParser
from typing import Any

from assetmaint import console
from assetmaint.portal.accounts import create_administrator


class Command(console.Command):
    help = "Create an administrator with a generated password, or reset and unlock one."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username", nargs="?", default="admin")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        self.stdout.write(f"Log in as {username} with the password {create_administrator(username)}")
