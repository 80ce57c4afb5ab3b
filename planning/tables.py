"""The `actions`, `limits` and `decisions` tables."""

from collections import defaultdict

from django.utils.translation import gettext_lazy as _

from assetmaint.assets.tables import amount_column, name_column
from assetmaint.messages import Message
from assetmaint.network.tables import FIRST_YEAR, GROUP_ALIASES, HOURS, ITEM, KIND, LAST_YEAR, NETWORK
from assetmaint.tables import Column, Table, TableFormat, Type
from assetmaint.tables.problems import listed
from assetmaint.tables.registry import InputTable, Link, register_table
from planning.models import Action, Decision, Limit

ACTION = name_column("action", "ação", required=True)
# In a `plan` folder years count from 1, so only an import insists on calendar years.
YEAR = Column("year", Type.INTEGER, required=True, aliases=("ano",), minimum=1, maximum=LAST_YEAR)
CREW_HOURS = ("horas de equipe", "horas da equipe", "homem-hora", "HH")

ACTIONS = TableFormat(
    "actions",
    aliases=("ações",),
    key=("kind", "action"),
    columns=(
        KIND,
        ACTION,
        amount_column(
            "multiplier",
            "multiplicador",
            required=True,
            may_be_empty=True,
            help=_("A year with this action multiplies the failure rate by this. Empty for a trim."),
        ),
        Column("trims", Type.YES_NO, aliases=("poda", "é poda"), default=False),
        amount_column("cost", "custo", required=True, help=_("Per unit of quantity.")),
        amount_column("crew_hours", *CREW_HOURS, default=0.0, units=HOURS, help=_("Per unit of quantity.")),
    ),
)

LIMITS = TableFormat(
    "limits",
    aliases=("limites", "metas"),
    key=("group", "year"),
    columns=(
        name_column("group", *GROUP_ALIASES, required=True),
        YEAR,
        amount_column("fec", "saifi", "limite FEC", "meta FEC", "FEC limit"),
        amount_column("dec", "saidi", "limite DEC", "meta DEC", "DEC limit", units=HOURS),
        amount_column("budget", "orçamento"),
        amount_column("crew_hours", *CREW_HOURS, units=HOURS),
    ),
)

DECISIONS = TableFormat(
    "decisions",
    aliases=("decisões",),
    key=("network", "item", "year", "action"),
    columns=(
        NETWORK,
        ITEM,
        YEAR,
        ACTION,
        Column(
            "rule",
            Type.CHOICE,
            required=True,
            aliases=("regra",),
            choices={
                "force": ("forced", "forçar", "forçada", "obrigar", "obrigatória"),
                "forbid": ("forbidden", "proibir", "proibida", "vetar"),
            },
        ),
    ),
)


def _prepare_actions(table: Table) -> None:
    frame = table.frame
    if "trims" not in frame:
        trimming = set(Action.objects.filter(trims=True).values_list("kind__name", "action"))
        frame["trims"] = [key in trimming for key in zip(frame["kind"], frame["action"], strict=True)]
    table.reject(
        frame["multiplier"].isna() & ~frame["trims"].astype(bool),
        "multiplier",
        Message("An action needs a multiplier, unless it trims."),
    )


def _require_calendar_years(table: Table) -> None:
    early = (table.frame["year"] < FIRST_YEAR).astype(bool)
    table.reject(early, "year", Message("Give a calendar year, in four digits."))


def _prepare_decisions(table: Table) -> None:
    _require_calendar_years(table)
    stored = Decision.objects.values_list(
        "item__network__name", "item__name", "year", "action__action", "rule"
    )
    given = list(table.frame[DECISIONS.names].itertuples(index=False, name=None))
    rules = {decision[:4]: decision[4] for decision in (*stored, *given)}
    forced = defaultdict(list)
    for key, rule in rules.items():
        if rule == "force":
            forced[key[:3]].append(key[3])
    clashes = {
        row: Message(
            "An item takes one action a year, but these are forced: {actions}.", actions=listed(actions)
        )
        for row, decision in zip(table.frame.index, given, strict=True)
        if decision[4] == "force" and len(actions := forced[decision[:3]]) > 1
    }
    table.reject(clashes, "action", clashes.values())


register_table(
    InputTable(
        ACTIONS, Action, order=50, links={"kind": Link("name")}, prepare=_prepare_actions, topic="planning"
    )
)
register_table(
    InputTable(
        LIMITS,
        Limit,
        order=55,
        links={"group": Link("name", create_on_request=True)},
        prepare=_require_calendar_years,
        topic="planning",
    )
)
register_table(
    InputTable(
        DECISIONS,
        Decision,
        order=60,
        fields={"network": "item__network__name"},
        links={
            "item": Link("name", within={"network__name": "network"}),
            "action": Link(
                "action", within={"kind__items__network__name": "network", "kind__items__name": "item"}
            ),
        },
        prepare=_prepare_decisions,
        topic="planning",
    )
)
