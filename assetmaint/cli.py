"""The `assetmaint` command: Django's commands, with the database made ready and errors made plain."""

import io
import os
import sys
import tempfile
from contextlib import ExitStack
from importlib.metadata import version

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, execute_from_command_line, get_commands
from django.db import InterfaceError, OperationalError

from assetmaint import environment
from assetmaint.messages import Refused

# These need neither a database nor the data folder.
STANDALONE = {"fit", "plan", "vegetation", "example", "convert", "help"}
DJANGO_COMMANDS_ON_DATA = {"createsuperuser", "changepassword", "runserver", "shell", "dumpdata", "loaddata"}
# A probe or a backup must change nothing, and the other two choose their own migrations.
NEVER_MIGRATE_FIRST = {"health", "backup", "migrate", "restore"}
OWN_PACKAGES = ("assetmaint", "reliability", "planning", "axes")

OVERVIEW = """\
usage: assetmaint COMMAND [options]

Try it
  demo          load a synthetic example, run the nightly job and serve the site

Your records
  import        load tables from a file, a folder, a zip file or a workbook
  export        write a table or a result
  sync          read records from another system's database
  nightly       audit, fit, find cycles and plan every group
  serve         serve the site, and run its jobs

One file, no database
  fit           fit failure distributions and find the best cycle
  plan          plan a folder's network under FEC and DEC limits
  vegetation    forecast vegetation faults
  convert       write a BDGD or an OpenDSS model as tables
  example       write the synthetic example as tables

Running a site
  administrator create an administrator, or reset the password of one
  backup        write the database and the attachments to one file
  restore       load a backup, on SQLite or PostgreSQL
  worker, beat  the Celery processes, with REDIS_URL
  health        check the database, the broker and the last nightly run

`assetmaint COMMAND --help` gives the options, and `assetmaint help` adds Django's commands."""


def main() -> None:
    arguments = sys.argv[1:]
    if not arguments or arguments[0] in ("-h", "--help"):
        print(OVERVIEW)
        return
    if arguments[0] in ("version", "--version"):
        print(version("assetmaint"))
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's code page lacks must not end the command.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _execute(arguments)
    except (Refused, ImproperlyConfigured, CommandError) as error:
        sys.exit(str(error))
    except (OperationalError, InterfaceError) as error:
        if "--traceback" in arguments:
            raise
        cause = " ".join(str(error).split())
        sys.exit(f"The database cannot be used: {cause}\nCheck DATABASE_URL, and that its server is running.")
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:  # as in `assetmaint export orders | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _execute(arguments: list[str]) -> None:
    command = arguments[0]
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "assetmaint.settings")
    standalone = command in STANDALONE or not {"-h", "--help"}.isdisjoint(arguments)
    with ExitStack() as cleanup:
        if standalone:
            _use_private_site(cleanup.enter_context(tempfile.TemporaryDirectory()))
        elif command == "demo":
            _use_private_site(str(environment.data_dir() / "demo"))
        django.setup()
        if not standalone and _needs_current_schema(command):
            from assetmaint.jobs.schema import upgrade

            upgrade()
        execute_from_command_line(["assetmaint", *arguments])


def _use_private_site(folder: str) -> None:
    os.environ["ASSETMAINT_DATA_DIR"] = folder
    for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "ASSETMAINT_URL"):
        os.environ.pop(name, None)


def _needs_current_schema(command: str) -> bool:
    own = str(get_commands().get(command, "")).startswith(OWN_PACKAGES)
    return command in DJANGO_COMMANDS_ON_DATA or (own and command not in NEVER_MIGRATE_FIRST)
