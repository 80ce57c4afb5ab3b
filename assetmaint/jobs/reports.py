"""The pages of runs: status, progress, log and timings."""

from itertools import groupby
from typing import Any

from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from assetmaint.jobs import health, schedule
from assetmaint.jobs.follow import activity
from assetmaint.jobs.models import LogLine, Run, SiteSettings, Step
from assetmaint.jobs.stages import kind_label, stage_label, step_label
from assetmaint.pages import formats
from assetmaint.pages.report import (
    Badge,
    Button,
    Column,
    Custom,
    Facts,
    Figure,
    Link,
    Note,
    Report,
    Table,
    Tone,
)
from assetmaint.pages.views import page

TONES: dict[str, Tone] = {
    "finished": "good",
    "done": "good",
    "running": "info",
    "news": "info",
    "warning": "warning",
    "failed": "bad",
    "error": "bad",
}
FAILED_STEPS = Count("steps", filter=Q(steps__status=Step.Status.FAILED))


@page("jobs.view_run")
def runs(request: HttpRequest) -> Report:
    state, site = health.nightly_state(), SiteSettings.load()
    last = state.last_good
    if state.warning:
        conclusion = state.warning
    elif last:
        conclusion = _("The nightly job last ended well on %(moment)s.") % {
            "moment": formats.moment(last.finished)
        }
    else:
        conclusion = _("The nightly job has not finished a run yet.")
    coming = schedule.next_due(timezone.now(), site.nightly_time)
    columns = [
        Column(pgettext("noun", "Run")),
        Column(_("Kind")),
        Column(_("Status")),
        Column(_("Queued"), "datetime"),
        Column(_("Seconds"), "number", 1),
        Column(_("Started by")),
    ]
    listed = Run.objects.select_related("started_by").annotate(failed_steps=FAILED_STEPS).order_by("-id")
    return Report(
        _("Runs"),
        conclusion,
        [_silence_note(), Table(_("All runs"), columns, listed, cells=_run_cells, empty=_("No run yet."))],
        tone="warning" if state.warning else "plain",
        figures=[
            Figure(
                _("Last good nightly run"),
                formats.moment(last.finished if last else None),
                url=last.get_absolute_url() if last else "",
            ),
            Figure(
                _("Next nightly run"),
                formats.moment(coming) if site.nightly_enabled else _("Switched off"),
                timezone.get_default_timezone_name() if site.nightly_enabled else "",
            ),
        ],
        buttons=[
            Button(_("Run now"), reverse("jobs:start"), post=True, permission="jobs.start_run", primary=True)
        ],
        refresh_seconds=5 if Run.objects.filter(status__in=Run.ACTIVE).exists() else 0,
    )


def _run_cells(run: Any) -> list[Any]:
    status = Badge(run.get_status_display(), TONES.get(run.status, "plain"))
    if run.status == Run.Status.FINISHED and run.failed_steps:
        status = Badge(_("Finished with failures"), "warning")
    return [
        Link(str(run), run.get_absolute_url()),
        _title(run),
        status,
        run.created,
        run.seconds,
        _starter(run),
    ]


def _title(run: Run) -> str:
    return formats.say(run.params.get("title") or kind_label(run.kind))


def _starter(run: Run) -> str:
    return run.started_by.get_username() if run.started_by else _("Schedule or command line")


def _silence_note() -> Note | None:
    if health.scheduler_is_alive():
        return None
    return Note(
        _(
            "No worker has been heard from for some minutes, so runs will wait. Start the site with "
            "“assetmaint serve”, or, with Redis, check that beat and a worker are running."
        ),
        "warning",
    )


@page("jobs.view_run")
def run_detail(request: HttpRequest, pk: int) -> Report | HttpResponseBase:
    run = get_object_or_404(Run.objects.select_related("started_by"), pk=pk)
    steps = list(run.steps.defer("summary"))
    failed = sum(step.status == Step.Status.FAILED for step in steps)
    conclusion, tone = _outcome(run, failed)
    if "waiting" in request.GET and tone == "good" and (result := _result_url(run)):
        return redirect(result)
    progress = {"percent": round(100 * run.progress), "activity": activity(run)}
    return Report(
        f"{run}: {_title(run)}",
        conclusion,
        [
            _silence_note() if run.is_active else None,
            Custom(_("Progress"), "jobs/progress.html", progress) if run.is_active else None,
            _stage_table(run, steps),
            _log_table(run),
            _step_table(steps, folded=not (failed or run.is_active)),
            _facts(run),
            _tracebacks(run) if request.user.has_perm("jobs.change_sitesettings") else None,
        ],
        tone=tone,
        buttons=_buttons(run),
        parents=[Link(_("Runs"), reverse("jobs:runs"))],
        computed=run.finished,
        changed_since=run.publishes and run.status == Run.Status.FINISHED and run.data_changed(),
        is_report=not run.is_active,
        refresh_seconds=2 if run.is_active else 0,
        refresh_url="?waiting" if _result_url(run) else "",
    )


def _outcome(run: Run, failed: int) -> tuple[str, Tone]:
    facts = {
        "seconds": formats.number(run.seconds, 1),
        "failed": failed,
        "reason": formats.say(run.error or ""),
    }
    if run.status == Run.Status.QUEUED:
        return _("This run is waiting for a worker. You can leave this page."), "info"
    if run.status == Run.Status.RUNNING:
        return _("This run is under way. You can leave this page."), "info"
    if run.status == Run.Status.FAILED:
        return _("This run failed: %(reason)s") % facts, "bad"
    if failed:
        return _(
            "This run finished, but %(failed)d of its steps failed. The log says why."
        ) % facts, "warning"
    return _("This run finished in %(seconds)s seconds.") % facts, "good"


def _buttons(run: Run) -> list[Button]:
    if run.is_active:
        url, question = reverse("jobs:stop", args=[run.pk]), _("Stop this run? Earlier results stay up.")
        return [Button(_("Stop"), url, post=True, confirm=question, permission="jobs.start_run")]
    onward = _result_url(run) or ("/" if run.kind == "nightly" else "")
    return [Button(_("See the result"), onward, primary=True)] if onward else []


def _result_url(run: Run) -> str:
    """The page that a trial was started for. Someone who waits for it is taken there."""
    onward = str(run.params.get("next") or "")
    return onward if url_has_allowed_host_and_scheme(onward, allowed_hosts=None) else ""


def _stage_table(run: Run, steps: list[Step]) -> Table:
    by_stage = {stage: list(group) for stage, group in groupby(steps, key=lambda step: step.stage)}
    rows: list[list[Any]] = []
    for stage in run.stages[: run.stages_opened]:
        own = by_stage.get(stage, [])
        starts = [step.started for step in own if step.started]
        end = max((step.finished or timezone.now() for step in own), default=timezone.now())
        counts = [sum(step.status == status for step in own) for status in ("done", "reused", "failed")]
        rows.append(
            [stage_label(stage), len(own), *counts, (end - min(starts)).total_seconds() if starts else None]
        )
    rows += [[stage_label(stage), *[None] * 5] for stage in run.stages[run.stages_opened :]]
    counted = [Column(label, "integer") for label in (_("Steps"), _("Done"), _("Unchanged"), _("Failed"))]
    return Table(
        _("Stages"),
        [Column(_("Stage")), *counted, Column(_("Seconds"), "number", 1)],
        rows,
        help=_("A step whose inputs are unchanged keeps its earlier result, and is not computed again."),
    )


def _step_table(steps: list[Step], folded: bool) -> Table:
    def cells(step: Step) -> list[Any]:
        running = step.status == Step.Status.RUNNING
        return [
            step_label(step),
            Badge(step.get_status_display(), TONES.get(step.status, "plain")),
            step.progress,
            step.seconds,
            step.attempt,
            formats.say(step.error or (running and step.activity) or ""),
        ]

    columns = [
        Column(_("Step")),
        Column(_("Status")),
        Column(_("Progress"), "percent", 0),
        Column(_("Seconds"), "number", 1),
        Column(_("Attempts"), "integer"),
        Column(_("Note")),
    ]
    urgent_first = sorted(
        steps, key=lambda step: step.status not in (Step.Status.FAILED, Step.Status.RUNNING)
    )
    return Table(_("Steps"), columns, urgent_first, cells=cells, folded=folded, empty=_("No step yet."))


def _log_table(run: Run) -> Table:
    def cells(line: LogLine) -> list[Any]:
        return [
            f"{timezone.localtime(line.time):%H:%M:%S}",
            Badge(line.get_level_display(), TONES.get(line.level, "plain")),
            step_label(line.step) if line.step else "",
            formats.say(line.content),
        ]

    columns = [Column(_("Time")), Column(_("Level")), Column(_("Step")), Column(_("Message"))]
    lines = run.log.select_related("step").defer("step__summary", "traceback")
    return Table(_("Log"), columns, lines, cells=cells, empty=_("Nothing was logged."))


def _facts(run: Run) -> Facts:
    pairs: list[tuple[Any, Any]] = [
        (_("As of"), formats.moment(run.as_of)),
        (_("Started by"), _starter(run)),
        (_("Fingerprint of the inputs"), run.fingerprint[:16] or formats.NOTHING),
    ]
    for field in SiteSettings._meta.fields:
        value = run.settings.get(field.name)
        if isinstance(value, int | float) and not isinstance(value, bool):
            label = str(field.verbose_name)
            pairs.append((label[0].upper() + label[1:], formats.number(value)))
    return Facts(_("Settings of this run"), pairs, folded=True)


def _tracebacks(run: Run) -> Custom | None:
    traces = list(dict.fromkeys(run.log.exclude(traceback="").values_list("traceback", flat=True)[:20]))
    title = _("Details for a bug report")
    return Custom(title, "jobs/tracebacks.html", {"traces": traces}, folded=True) if traces else None
