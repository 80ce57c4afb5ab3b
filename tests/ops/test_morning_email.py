import pytest

from assetmaint.jobs import engine
from assetmaint.jobs.models import SiteSettings
from assetmaint.jobs.stages import Stage
from assetmaint.messages import Message, Refused
from tests.ops.drill.site import free_port


@pytest.fixture
def recipients(toy, settings):
    settings.EMAIL_HOST, settings.SITE_URL = "127.0.0.1", "https://maintenance.example.com"
    SiteSettings(email_recipients="ana@example.com\nrui@example.com").save()


def test_it_says_what_changed_and_what_failed(toy, recipients, mailoutbox):
    toy.inputs["b"] = Refused(Message("A loop of sections."))
    toy.add(Stage("more", "More", lambda context: context.announce(Message("The cycle is {n} days.", n=500))))
    run = engine.run_now("nightly")
    (mail,) = mailoutbox
    assert mail.to == ["ana@example.com", "rui@example.com"]
    assert "Failed steps: 1. Changes: 1." in mail.subject
    assert "- Squares (b): A loop of sections." in mail.body and "- The cycle is 500 days." in mail.body
    assert f"https://maintenance.example.com/runs/{run.pk}/" in mail.body


def test_a_quiet_night_says_so(recipients, mailoutbox):
    engine.run_now("nightly")
    assert "Nothing changed" in mailoutbox[0].subject


def test_nobody_is_written_to_by_default(toy, mailoutbox):
    assert engine.run_now("nightly").steps.get(stage="email").status == "done" and not mailoutbox


def test_a_mail_server_that_is_down_costs_no_result(recipients, settings):
    settings.EMAIL_BACKEND, settings.EMAIL_PORT = "django.core.mail.backends.smtp.EmailBackend", free_port()
    run = engine.run_now("nightly")
    assert run.status == "finished"
    assert "could not be sent" in str(run.steps.get(stage="email").error_message)
