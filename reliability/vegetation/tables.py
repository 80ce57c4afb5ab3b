"""The `vegetation` table."""

from functools import partial

from assetmaint.assets.fields import NAME_LENGTH
from assetmaint.tables import Column, TableFormat, Type
from assetmaint.tables.registry import InputTable, Link, register_table
from reliability.vegetation.models import (
    FIRST_YEAR,
    LARGEST_NUMBER,
    LAST_YEAR,
    MOST_YEARS_SINCE_TRIM,
    SHORTEST_LENGTH,
    FeederYear,
)
from reliability.vegetation.rows import to_km_and_failures

_number = partial(Column, type=Type.NUMBER, maximum=LARGEST_NUMBER)

VEGETATION = TableFormat(
    "vegetation",
    columns=(
        Column(
            "network",
            required=True,
            aliases=("feeder", "rede", "alimentador", "circuito"),
            max_length=NAME_LENGTH,
        ),
        Column("year", Type.INTEGER, required=True, aliases=("ano",), minimum=FIRST_YEAR, maximum=LAST_YEAR),
        _number(
            "length_km",
            aliases=("km", "comprimento km", "extensão km"),
            units=("km",),
            minimum=SHORTEST_LENGTH,
        ),
        _number(
            "length_miles",
            aliases=("miles", "milhas", "comprimento milhas", "extensão milhas"),
            units=("mi", "miles", "milhas"),
            minimum=SHORTEST_LENGTH,
        ),
        _number(
            "years_since_trim",
            required=True,
            aliases=(
                "years since trimming",
                "anos desde a poda",
                "anos desde a última poda",
                "anos desde poda",
            ),
            maximum=MOST_YEARS_SINCE_TRIM,
        ),
        _number("failures", aliases=("faults", "falhas", "ocorrências"), minimum=0),
        _number("failure_rate", aliases=("taxa de falhas", "taxa de falha"), minimum=0),
        _number("precipitation", aliases=("rainfall", "rain", "precipitação", "chuva")),
        _number("max_temperature", aliases=("highest temperature", "tmax", "temperatura máxima")),
        _number("min_temperature", aliases=("lowest temperature", "tmin", "temperatura mínima")),
    ),
    key=("network", "year"),
    aliases=("vegetação",),
    one_of=(("length_km", "length_miles"), ("failures", "failure_rate")),
    extra=Type.NUMBER,
)

register_table(
    InputTable(
        VEGETATION,
        FeederYear,
        order=90,
        links={"network": Link("name", create=True)},
        extra_field="variables",
        prepare=to_km_and_failures,
        topic="vegetation",
    )
)
