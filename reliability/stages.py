from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from assetmaint.assets.models import Family
from assetmaint.jobs.models import Run
from assetmaint.jobs.stages import Context, RunKind, Save, Stage, define, register
from reliability.console import families_table
from reliability.results import families_json


def _fit_family(context: Context) -> Save:
    from reliability.fitting import fit_family  # SciPy would slow the start of every command

    return fit_family(context)


def _families(run: Run) -> Iterable[str]:
    return [run.params["family"]] if "family" in run.params else Family.objects.values_list("code", flat=True)


FITS = register(
    Stage(
        "fits",
        _("Failure fits"),
        work=_fit_family,
        keys=_families,
        report=lambda run: {"families": families_json(run)},
        show=lambda run: families_table(families_json(run)),
    )
)
REFIT = define(RunKind("refit", _("Refit"), stages=(FITS.name,), publishes=False))
