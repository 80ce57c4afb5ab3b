"""The `networks`, `sections`, `kinds` and `items` tables."""

from collections import defaultdict
from functools import partial

from django.utils.translation import gettext_lazy as _

from assetmaint.assets.tables import EQUIPMENT_TAG, amount_column, name_column
from assetmaint.network.checks import check_stored
from assetmaint.network.models import Item, Kind, Network, Section
from assetmaint.network.validation import tree_problems
from assetmaint.tables import Column, Table, TableFormat, Type
from assetmaint.tables.registry import InputTable, Link, register_table
from assetmaint.tables.trees import tree_refusals

HOURS = ("h", "hours", "horas")
FIRST_YEAR, LAST_YEAR = 1900, 2999

NETWORK = name_column("network", "rede", "feeder", "alimentador", "circuito", required=True)
GROUP_ALIASES = ("grupo", "conjunto")
SECTION = name_column("section", "seção", "secção", "trecho", required=True)
KIND = name_column("kind", "tipo", "type", "tipo de item", "kind of item", required=True)
ITEM = name_column("item", "elemento", "componente", required=True)

NETWORKS = TableFormat(
    "networks",
    aliases=("redes", "feeders", "alimentadores"),
    key=("network",),
    columns=(NETWORK, name_column("group", *GROUP_ALIASES)),
)

SECTIONS = TableFormat(
    "sections",
    aliases=("seções", "secções", "trechos"),
    key=("network", "section"),
    columns=(
        NETWORK,
        SECTION,
        name_column("parent", "pai", "seção pai", "trecho pai", "montante", "superior", "parent section"),
        Column(
            "customers",
            Type.INTEGER,
            required=True,
            aliases=("clientes", "consumidores", "unidades consumidoras", "UCs"),
            minimum=0,
            help=_("Its own customers, not those of the sections below it."),
        ),
        amount_column(
            "base_failure_rate", "taxa de falha base", "taxa de falhas base", "taxa base", default=0.0
        ),
        amount_column("base_repair_hours", "horas de reparo base", "tempo de reparo base", units=HOURS),
    ),
)

KINDS = TableFormat(
    "kinds",
    aliases=("tipos", "tipos de item"),
    key=("kind",),
    columns=(
        KIND,
        amount_column(
            "failure_rate",
            "taxa de falha",
            "taxa de falhas",
            help=_("Failures a year, per unit of quantity."),
        ),
        amount_column(
            "ageing",
            "aging",
            "envelhecimento",
            required=True,
            help=_("A year without work multiplies the failure rate by this: 1.1 is 10% more."),
        ),
        amount_column("corrective_cost", "custo corretivo", "custo da corretiva", required=True),
        amount_column("repair_hours", "horas de reparo", "tempo de reparo", units=HOURS),
        Column("assumed", Type.YES_NO, aliases=("presumido",), default=False),
    ),
)

ITEMS = TableFormat(
    "items",
    aliases=("itens",),
    key=("network", "item"),
    columns=(
        NETWORK,
        SECTION,
        ITEM,
        KIND,
        amount_column("quantity", "quantidade", "qty", "qtd", "qtde", default=1.0, units=("km",)),
        amount_column(
            "failure_rate", "taxa de falha", "taxa de falhas", help=_("Failures a year, for the whole item.")
        ),
        Column("rate_year", Type.INTEGER, aliases=("ano da taxa",), minimum=FIRST_YEAR, maximum=LAST_YEAR),
        EQUIPMENT_TAG,
        Column(
            "years_since_trim",
            Type.INTEGER,
            aliases=("anos desde a poda", "anos desde poda", "anos sem poda", "years since trimming"),
            minimum=0,
            maximum=200,
        ),
    ),
)


def _prepare_networks(table: Table) -> None:
    names = table.frame["network"]
    if "group" not in table.frame:
        stored = dict(Network.objects.values_list("name", "group__name"))
        table.frame["group"] = [stored.get(name, "") for name in names]
    table.frame["group"] = table.frame["group"].where(table.frame["group"] != "", names).astype(object)


def _prepare_kinds(table: Table) -> None:
    table.frame["assumed"] = table.get("assumed")  # a user's own figures replace the starter ones


def _check_parents(table: Table) -> None:
    stored: dict[str, dict[str, str | None]] = defaultdict(dict)
    for network, section, parent in Section.objects.values_list("network__name", "name", "parent__name"):
        stored[network][section] = parent
    refused = table.refused_values("section")
    rows, causes = [], []
    for network, sections in table.frame.groupby("network", sort=False):
        given = {s: parent or None for s, parent in zip(sections["section"], sections["parent"], strict=True)}
        found = tree_refusals(given, stored[network], refused, partial(tree_problems, network))
        for row, section in sections["section"][sections["section"].isin(found)].items():
            rows.append(row)
            causes.append(found[section])
    table.reject(rows, "parent", causes)


def _verify_sections(table: Table) -> None:
    names = set(table.frame["network"])
    check_stored(Network.objects.filter(name__in=names) if len(names) < 10_000 else None)


OF_NETWORK = {"network__name": "network"}

register_table(
    InputTable(
        NETWORKS,
        Network,
        order=30,
        fields={"network": "name"},
        links={"group": Link("name", create=True)},
        prepare=_prepare_networks,
        verify=lambda table: check_stored(),  # a move also changes the group that it leaves
        topic="network",
    )
)
register_table(
    InputTable(
        SECTIONS,
        Section,
        order=35,
        fields={"section": "name"},
        links={"network": Link("name", create=True), "parent": Link("name", within=OF_NETWORK)},
        check_parents=_check_parents,
        verify=_verify_sections,
        topic="network",
    )
)
register_table(
    InputTable(KINDS, Kind, order=40, fields={"kind": "name"}, prepare=_prepare_kinds, topic="network")
)
register_table(
    InputTable(
        ITEMS,
        Item,
        order=45,
        fields={"item": "name"},
        links={
            "network": Link("name"),
            "section": Link("name", within=OF_NETWORK),
            "kind": Link("name"),
            "equipment": Link("tag", create_on_request=True),
        },
        topic="network",
    )
)
