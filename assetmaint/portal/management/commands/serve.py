import signal
from argparse import ArgumentParser
from contextlib import nullcontext, suppress
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from django.db import connection
from waitress import create_server

from assetmaint import console
from assetmaint.jobs.local import LocalWorkers
from assetmaint.portal.accounts import create_administrator


class Command(console.Command):
    help = "Serve the site. Without REDIS_URL, also run its jobs and its nightly schedule."
    requires_system_checks = "__all__"

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default %(default)s; 0 takes a free one")
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 opens the site to the network")
        parser.add_argument("--threads", type=int, default=8, help="requests at a time (default %(default)s)")

    def handle(self, *args: Any, host: str, port: int, threads: int, **options: Any) -> None:
        server = self.listen(host, port, threads)
        self.offer_first_account()
        connection.close()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        jobs = nullcontext() if settings.REDIS_URL else LocalWorkers(settings.JOB_WORKERS, schedule=True)
        with suppress(KeyboardInterrupt), jobs:
            shown = {"0.0.0.0": "127.0.0.1"}.get(host, f"[{host}]" if ":" in host else host)
            port = getattr(server, "effective_port", port)
            self.stdout.write(f"Serving on http://{shown}:{port}/ (Ctrl-C stops it)")
            self.stdout.flush()
            server.run()

    def listen(self, host: str, port: int, threads: int) -> Any:
        if not 0 <= port <= 65535 or threads < 1:
            raise CommandError("--port must be from 0 to 65535, and --threads at least 1.")
        if host not in settings.ALLOWED_HOSTS and len(settings.ALLOWED_HOSTS) == len(settings.LOOPBACK):
            self.warn("Only localhost is answered. Set ASSETMAINT_URL to the address that people will type.")
        try:
            return create_server(
                get_wsgi_application(),
                host=host,
                port=port,
                threads=threads,
                connection_limit=500,
                ident="assetmaint",
                clear_untrusted_proxy_headers=not settings.PROXIES,
            )
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise CommandError(f"Cannot listen on {host}:{port} ({cause}). Try another --port.") from error

    def offer_first_account(self) -> None:
        if User.objects.exists():
            return
        if self.stdout.isatty():
            self.stdout.write(f"Log in as admin with the password {create_administrator()} (shown only now).")
        else:  # a password must not end up in a log
            self.stdout.write("Nobody can log in yet. Create an account with: assetmaint administrator")
