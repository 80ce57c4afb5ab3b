"""The morning email: what changed in the night's run, and what failed."""

from django.conf import settings
from django.core.mail import send_mail
from django.utils.translation import gettext as _

from assetmaint.jobs.models import LogLine, Run, SiteSettings, Step
from assetmaint.jobs.models.site import split_addresses
from assetmaint.jobs.stages import Context, step_label
from assetmaint.messages import Message, Refused
from assetmaint.pages import formats

MOST_LINES = 100


def compose(run: Run) -> tuple[str, str]:
    """The subject and the body."""
    failures = [
        f"{step_label(step)}: {formats.say(step.error or '')}"
        for step in run.steps.filter(status=Step.Status.FAILED)
    ]
    news = [formats.say(line.content) for line in run.log.filter(level=LogLine.Level.NEWS)]
    counts = {"day": formats.day(run.created), "failed": len(failures), "changes": len(news)}
    if failures:
        subject = _("Nightly run of %(day)s. Failed steps: %(failed)d. Changes: %(changes)d.") % counts
    elif news:
        subject = _("Nightly run of %(day)s. Changes: %(changes)d.") % counts
    else:
        subject = _("Nightly run of %(day)s. Nothing changed.") % counts
    parts = [
        subject,
        _section(_("What failed (earlier results, if any, are still shown):"), failures),
        _section(_("What changed:"), news),
        settings.SITE_URL and settings.SITE_URL + run.get_absolute_url(),
    ]
    return f"[assetmaint] {subject}", "\n\n".join(filter(None, parts)) + "\n"


def _section(title: str, lines: list[str]) -> str:
    if len(lines) > MOST_LINES:
        rest = _("The run's page has %(count)d more.") % {"count": len(lines) - MOST_LINES}
        lines = [*lines[:MOST_LINES], rest]
    return "\n- ".join([title, *lines]) if lines else ""


def send_morning_email(context: Context) -> None:
    recipients = split_addresses(SiteSettings.load().email_recipients)
    if not recipients:
        return
    if not settings.EMAIL_HOST:
        raise Refused(Message("The morning email has recipients but no mail server. Set EMAIL_URL."))
    try:
        send_mail(*compose(context.run), from_email=None, recipient_list=recipients)
    except OSError as error:
        raise Refused(Message("The morning email could not be sent: {cause}", cause=str(error))) from error
    context.log(Message("The morning email was sent to {addresses}.", addresses=", ".join(recipients)))
