"""Deletes old runs, but none that anything still rests on."""

from django.contrib.sessions.backends.db import SessionStore
from django.db import IntegrityError, transaction
from django.db.models import F, RestrictedError

from assetmaint.jobs import changes
from assetmaint.jobs.models import Run, current_steps
from assetmaint.jobs.stages import Context
from assetmaint.messages import Message


def prune_runs(keep: int) -> int:
    """Keep the newest `keep` runs of each kind. Returns how many were deleted."""
    shown = set(current_steps().values_list("run", flat=True))
    deleted = 0
    for kind in set(Run.objects.values_list("kind", flat=True)):
        # Newest first: a run's results are free to go only once the runs that reused them have gone.
        for run in Run.objects.filter(kind=kind).order_by("-id")[keep:]:
            if run.is_active or run.pk in shown:
                continue
            try:
                with transaction.atomic():
                    run.delete()
                deleted += 1
            except RestrictedError:
                # A later run reuses part of it. Unless it lets go of what it reused in turn, groups that
                # change on different nights would keep an endless chain of runs.
                run.steps.exclude(holder=F("pk")).update(holder=None)
            except IntegrityError:  # an approved plan or an adopted cycle rests on it
                continue
    return deleted


def tidy_up(context: Context) -> None:
    if deleted := prune_runs(context.settings.runs_to_keep):
        context.log(Message("Old runs deleted: {count:,}.", count=deleted))
    changes.compact()
    SessionStore.clear_expired()
