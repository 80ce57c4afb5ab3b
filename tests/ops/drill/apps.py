"""Wraps every stage. A file `<stage>-<key>` in the site's `drill` folder names that step's fault."""

import ctypes
import dataclasses
import os
import signal
import time
from contextlib import suppress

from django.apps import AppConfig
from django.conf import settings
from django.db.backends.signals import connection_created

GIVE_UP_AFTER = 120  # seconds; no fault outlives a test that has died


def fault_of(name):
    with suppress(FileNotFoundError):
        return (settings.DATA_DIR / "drill" / name).read_text()


def hold(name, meanwhile=lambda: time.sleep(0.02)):
    """Say which process has come this far, and stay until the fault is lifted."""
    with (settings.DATA_DIR / "drill" / f"{name}.reached").open("a") as marker:
        print(os.getpid(), file=marker)
    end = time.monotonic() + GIVE_UP_AFTER
    while fault_of(name) and time.monotonic() < end:
        meanwhile()


def with_faults(work):
    def faulty(context):
        from assetmaint.work.models import Order

        name = f"{context.step.stage}-{context.key}"
        fault = fault_of(name)
        if fault == "raise":
            raise ZeroDivisionError("drill")
        if fault == "print":
            os.write(1, b"a stray line from a solver\n")
        if fault == "slow":
            hold(name)
        if fault == "stuck":  # native code that keeps the interpreter's lock and hears no signal
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
            hold(name, lambda: ctypes.PyDLL(None).sleep(GIVE_UP_AFTER))
        if fault == "reading":
            Order.objects.count()
            hold(name)
        if fault == "solving":
            hold(name, lambda: work(context))
        save = work(context)

        def save_and_hold():
            summary = save()
            hold(name)
            return summary

        return save_and_hold if fault == "saving" else save

    return faulty


def with_short_limits(open_stage):
    def opened(run, name):
        open_stage(run, name)
        for step in run.steps.filter(stage=name):
            if fault_of(f"{name}-{step.key}") in ("slow", "stuck"):
                run.steps.filter(pk=step.pk).update(time_limit=1)

    return opened


def hold_imports(execute, sql, params, many, context):
    """An import marks its topics as changed after it has written rows, and before it commits."""
    if sql.startswith('INSERT INTO "jobs_dataversion"') and fault_of("import"):
        from assetmaint.work.models import Order

        (settings.DATA_DIR / "drill" / "import.orders").write_text(str(Order.objects.count()))
        hold("import")
    return execute(sql, params, many, context)


def watch_connection(connection, **_):
    if hold_imports not in connection.execute_wrappers:
        connection.execute_wrappers.append(hold_imports)


class DrillConfig(AppConfig):
    name = "tests.ops.drill"

    def ready(self):
        from assetmaint.jobs import engine
        from assetmaint.jobs.stages import STAGES, register

        for stage in list(STAGES.values()):
            register(dataclasses.replace(stage, work=with_faults(stage.work)))
        engine._open_stage = with_short_limits(engine._open_stage)
        connection_created.connect(watch_connection)
