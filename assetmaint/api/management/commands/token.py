from argparse import ArgumentParser
from typing import Any

from assetmaint import console
from assetmaint.api.models import Token
from assetmaint.api.tokens import create_token, revoke_token
from assetmaint.pages.formats import moment


class Command(console.Command):
    help = "Create, list or revoke tokens for the REST API."

    def add_arguments(self, parser: ArgumentParser) -> None:
        verbs = parser.add_subparsers(dest="verb", required=True)
        create = verbs.add_parser("create", help="print a new token; it cannot be shown again")
        create.add_argument("user", help="the user whose roles the token has")
        create.add_argument("--name", default="command line", help="the program that will use it")
        create.add_argument("--read-only", action="store_true", help="it changes nothing")
        create.add_argument("--days", type=int, help="it expires after this many days")
        verbs.add_parser("list", help="list the tokens that can be used")
        revoke = verbs.add_parser("revoke", help="stop a token at once")
        revoke.add_argument("prefix", help="its first characters, as `token list` shows them")

    def handle(self, *args: Any, verb: str, **given: Any) -> None:
        if verb == "create":
            secret = create_token(
                given["user"], given["name"], read_only=given["read_only"], days=given["days"]
            )
            self.stdout.write(secret)
        elif verb == "revoke":
            revoke_token(given["prefix"])
            self.stdout.write("The token was revoked.")
        else:
            rows = [
                (
                    t.prefix,
                    t.name,
                    t.user,
                    "yes" if t.read_only else "no",
                    moment(t.last_used),
                    moment(t.expires),
                )
                for t in Token.objects.usable().select_related("user")
            ]
            headers = ["Starts with", "Name", "User", "Read only", "Last used", "Expires"]
            self.print_table("API tokens", headers, rows)
