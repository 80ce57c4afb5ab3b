"""The `families` and `equipment` tables."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd
from django.utils.translation import gettext_lazy as _

from assetmaint.assets.fields import KEY_LENGTH, NAME_LENGTH
from assetmaint.assets.loops import find_loops
from assetmaint.assets.models import Equipment, Family
from assetmaint.messages import Message
from assetmaint.tables import Column, Table, TableFormat, Type
from assetmaint.tables.problems import listed
from assetmaint.tables.registry import InputTable, Link, register_table
from assetmaint.tables.trees import Parents, tree_refusals


def key_column(name: str, *aliases: str, required: bool = False) -> Column:
    return Column(name, required=required, aliases=aliases, max_length=KEY_LENGTH)


def name_column(name: str, *aliases: str, required: bool = False) -> Column:
    return Column(name, required=required, aliases=aliases, max_length=NAME_LENGTH)


def amount_column(name: str, *aliases: str, **details: Any) -> Column:
    return Column(name, Type.NUMBER, aliases=aliases, minimum=0, **details)


def moment_column(name: str, *aliases: str, **details: Any) -> Column:
    return Column(name, Type.DATETIME, aliases=aliases, **details)


DESCRIPTION = Column("description", aliases=("descrição", "texto breve", "short text", "denominação"))
EQUIPMENT_TAG = key_column(
    "equipment", "equipamento", "equipment tag", "tag", "asset", "ativo", "código do equipamento"
)

FAMILIES = TableFormat(
    "families",
    aliases=("famílias", "family", "família"),
    key=("code",),
    columns=(
        key_column("code", "código", "family code", "código da família", "family", "família", required=True),
        name_column("name", "nome", "family name", "nome da família", "descrição", required=True),
        name_column("specialty", "especialidade", "speciality"),
        Column(
            "repair",
            Type.CHOICE,
            aliases=("reparo", "tipo de reparo", "reparação"),
            choices={
                "renewed": ("renovado", "renovada", "renovação"),
                "minimal": ("mínimo", "mínima", "reparo mínimo"),
                "replaced": ("substituído", "substituída", "substituição", "troca", "trocado"),
            },
            default="renewed",
        ),
        Column("never_overhauled", Type.YES_NO, aliases=("nunca revisado", "nunca reformado"), default=False),
        moment_column(
            "records_start",
            "início dos registros",
            "início registros",
            "início do histórico",
            help=_("From when every failure was recorded."),
        ),
        Column(
            "current_cycle_days",
            Type.NUMBER,
            aliases=("ciclo atual dias", "ciclo atual em dias", "ciclo atual", "current cycle"),
            above=0,
            units=("days", "dias", "d"),
        ),
        amount_column("preventive_cost", "custo preventivo", "custo da preventiva"),
        amount_column("corrective_cost", "custo corretivo", "custo da corretiva"),
        Column(
            "pinned_basis",
            Type.CHOICE,
            aliases=("ciclo fixado",),
            choices={"economic": ("econômico",), "cutoff": ("corte",)},
        ),
        Column(
            "pinned_distribution",
            Type.CHOICE,
            aliases=("distribuição fixada",),
            choices={"exponential": ("exponencial",), "weibull": (), "lognormal": ()},
        ),
        Column("raises_orders", Type.YES_NO, aliases=("gera ordens",), default=False),
    ),
)

EQUIPMENT = TableFormat(
    "equipment",
    aliases=("equipamentos", "equipamento", "equipments", "assets", "ativos"),
    key=("tag",),
    columns=(
        key_column("tag", "equipment", *EQUIPMENT_TAG.aliases, "etiqueta", "código", required=True),
        key_column("family", "família", "family code", "código da família", required=True),
        name_column("specification", "especificação", "model", "modelo"),
        key_column(
            "parent", "pai", "equipamento pai", "superior", "equipamento superior", "parent equipment"
        ),
        name_column("serial", "série", "número de série", "nº de série", "serial number"),
        name_column("location", "local", "localização", "local de instalação"),
        name_column("supplier", "fornecedor", "fabricante", "manufacturer"),
        moment_column("installed", "instalado", "instalação", "installation", "install"),
        moment_column(
            "commissioned",
            "comissionado",
            "comissionamento",
            "commissioning",
            "energização",
            "energizado",
            "entrada em operação",
        ),
        moment_column(
            "retired", "retirado", "retirada", "desativado", "desativação", "baixa", "baixado", "retirement"
        ),
        DESCRIPTION,
        Column("attributes", aliases=("atributos",), help=_('Names and values, such as {"kVA": 75}.')),
    ),
)


def _prepare_equipment(table: Table) -> None:
    if "attributes" in table.frame:
        table.frame["attributes"] = table.frame["attributes"].map(_attributes).astype(object)
        cause = Message("Write attributes as names and values: {example}.", example='{"kVA": 75}')
        table.reject(table.frame["attributes"].isna(), "attributes", cause)
    names = ["specification", "installed", "commissioned", "retired"]
    rows = Equipment.objects.values_list("tag", "specification__name", *names[1:]).order_by()
    stored = pd.DataFrame(list(rows), columns=["tag", *names], dtype=object).set_index("tag")
    stored = stored.reindex(table.frame["tag"]).set_axis(table.frame.index)
    if "specification" not in table.frame:  # equipment that changes family takes its specification along
        table.frame["specification"] = stored["specification"].fillna("").astype(object)
    installed, commissioned, retired = (
        table.frame[name] if name in table.frame else pd.to_datetime(stored[name], utc=True)
        for name in names[1:]
    )
    if given := [name for name in reversed(names[1:]) if name in table.frame]:
        table.warn(
            commissioned < installed, Message("The equipment was commissioned before it was installed.")
        )
        table.reject(
            retired < commissioned.fillna(installed),
            given[0],
            Message("Equipment cannot be retired before it enters service."),
        )


def _attributes(text: str) -> dict[str, Any] | None:
    try:
        attributes = json.loads(text or "{}")
        storable = json.dumps(attributes, allow_nan=False, ensure_ascii=False).encode()
    except (ValueError, RecursionError):
        return None
    return attributes if isinstance(attributes, dict) and b"\\u0000" not in storable else None


def _check_parents(table: Table) -> None:
    tags = table.frame["tag"]
    given = {tag: parent or None for tag, parent in zip(tags, table.frame["parent"], strict=True)}
    stored = dict(Equipment.objects.values_list("tag", "parent__tag").order_by())
    causes = tree_refusals(given, stored, table.refused_values("tag"), _parent_problems)
    refused = tags[tags.isin(causes)]
    table.reject(refused.index, "parent", [causes[tag] for tag in refused])


def _parent_problems(parents: Parents) -> Iterator[tuple[str, Message]]:
    for tag, parent in parents.items():
        if parent and parent not in parents:
            yield tag, Message("There is no equipment with this tag.")
    for loop in find_loops(parents):
        yield loop[0], Message("Equipment cannot be a part of itself: {loop}.", loop=listed([*loop, loop[0]]))


register_table(
    InputTable(
        FAMILIES,
        Family,
        order=10,
        links={"specialty": Link("name", create=True)},
        placeholder=lambda code: {"name": code},
        topic="assets",
    )
)
register_table(
    InputTable(
        EQUIPMENT,
        Equipment,
        order=20,
        links={
            "family": Link("code", create_on_request=True),
            "specification": Link("name", within={"family__code": "family"}, create=True),
            "location": Link("name", create=True),
            "supplier": Link("name", create=True),
            "parent": Link("tag"),
        },
        prepare=_prepare_equipment,
        check_parents=_check_parents,
        topic="assets",
    )
)
