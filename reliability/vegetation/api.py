"""Vegetation records and forecasts in the REST API."""

from typing import Any

from rest_framework import serializers

from assetmaint.api.serializers import ResultSerializer, serializer_for
from assetmaint.api.views import Records, resource
from assetmaint.jobs.api import Results
from reliability.vegetation.models import WEATHER_FIELDS, FeederYear, Forecast


@resource("vegetation")
class FeederYears(Records):
    """The failures that vegetation caused on each feeder in each year."""

    queryset = FeederYear.objects.all()
    serializer_class = serializer_for(
        FeederYear,
        "network",
        "year",
        "length_km",
        "years_since_trim",
        "failures",
        *WEATHER_FIELDS,
        "variables",
    )
    filters = ["network", "year"]


class ForecastSerializer(ResultSerializer):
    summary = serializers.SerializerMethodField()

    class Meta:
        model = Forecast
        fields = ["id", "run", "summary"]

    def get_summary(self, forecast: Forecast) -> dict[str, Any] | None:
        from reliability.vegetation.results import scenario_json, scenario_of  # loads SciPy

        scenario = scenario_of(forecast)
        return scenario_json(scenario, "km") if scenario else None


@resource("vegetation-forecasts")
class Forecasts(Results):
    """Both models, their errors and each feeder's forecast, as in `vegetation --json`."""

    queryset = Forecast.objects.all()
    serializer_class = ForecastSerializer
