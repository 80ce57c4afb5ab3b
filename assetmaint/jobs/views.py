from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from assetmaint.jobs import engine, health
from assetmaint.jobs.models import Run
from assetmaint.messages import Message, Refused
from assetmaint.pages.views import page


@page("jobs.start_run")
@require_POST
def start_nightly(request: HttpRequest) -> HttpResponse:
    if Run.objects.filter(kind="nightly", status__in=Run.ACTIVE).exists():
        messages.info(request, _("The nightly job is under way already, so no second run was started."))
    return redirect(engine.start("nightly", user=request.user))


@page("jobs.start_run")
@require_POST
def stop_run(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    if not engine.stop(run, Message("The run was stopped by {user}.", user=request.user.get_username())):
        raise Refused(Message("This run has ended already."))
    return redirect(run)


@never_cache
@require_safe
def health_check(request: HttpRequest) -> JsonResponse:
    """503 when the site cannot serve. With `?strict`, also when its jobs need attention."""
    found = health.checks()
    status = health.verdict(found)
    unwell = status == "down" or (status == "degraded" and "strict" in request.GET)
    return JsonResponse({"status": status, "checks": found}, status=503 if unwell else 200)
