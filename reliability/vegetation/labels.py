"""What readers call the models and their variables."""

from django.utils.translation import gettext_lazy as _

MODEL_LABELS = {
    "pooled": _("Pooled (default)"),
    "feeder_mean": _("Feeder's mean"),
    "simple": _("Simple regression"),
    "published": _("Published regression"),
    "selected": _("Regression selected for all feeders"),
    "per_feeder": _("Regression selected by feeder"),
}
_VARIABLE_LABELS = {
    "years_since_trim": _("Years since trimming"),
    "precipitation": _("Precipitation"),
    "max_temperature": _("Highest temperature"),
    "min_temperature": _("Lowest temperature"),
}


def variable_label(name: str) -> str:
    return str(_VARIABLE_LABELS.get(name, name))
