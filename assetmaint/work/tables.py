"""The `requests` and `orders` tables."""

from typing import Any

import numpy as np
import pandas as pd
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext

from assetmaint.assets.tables import DESCRIPTION, EQUIPMENT_TAG, key_column, moment_column, name_column
from assetmaint.messages import Message
from assetmaint.network.tables import FIRST_YEAR, LAST_YEAR, NETWORK
from assetmaint.tables import Column, Table, TableFormat, Type
from assetmaint.tables.registry import InputTable, Link, register_table
from assetmaint.work import links, services
from assetmaint.work.models import ACTIVE, Order, Request

NUMBER_ALIASES = ("número", "nº", "no", "num", "nr")
REQUEST_ALIASES = (
    "solicitação",
    "request number",
    "número da solicitação",
    "nº solicitação",
    "solicitação de serviço",
    "service request",
    "SS",
    "chamado",
    "pedido",
)
PRIORITY = key_column("priority", "prioridade")


def _both_genders(*stems: str) -> tuple[str, ...]:
    return tuple(stem + ending for stem in stems for ending in "ao")


STATUS_ALIASES = ("situação", "estado", "state")
OPEN = (*_both_genders("abert"), "em aberto", "em andamento", "em execução", "in progress")
DONE = (
    *_both_genders("concluíd", "encerrad", "executad", "finalizad", "fechad", "feit", "realizad", "atendid"),
    *("finished", "completed", "complete", "closed"),
)
CANCELLED = (*_both_genders("cancelad"), "canceled")

REQUESTS = TableFormat(
    "requests",
    aliases=("solicitações", "solicitações de serviço", "service requests", "chamados", "pedidos"),
    key=("number",),
    columns=(
        name_column("number", *NUMBER_ALIASES, "request", *REQUEST_ALIASES, required=True),
        EQUIPMENT_TAG,
        moment_column("opened", "abertura", "aberta", "aberto", "reported", "date", "data", required=True),
        PRIORITY,
        DESCRIPTION,
        Column(
            "status",
            Type.CHOICE,
            aliases=STATUS_ALIASES,
            choices={
                "open": (*OPEN, "new", "nova", "pendente"),
                "closed": (*DONE, *CANCELLED, "done", "cancelled"),
            },
        ),
        moment_column("closed", "encerramento", "encerrada", "fechamento", "fechada"),
        Column("close_reason", aliases=("motivo do encerramento",)),
    ),
)

ORDERS = TableFormat(
    "orders",
    aliases=("ordens", "ordens de serviço", "ordens de trabalho", "work orders", "OS"),
    key=("number",),
    columns=(
        name_column(
            "number",
            *("order", "order number", "work order", "work order number", "WO"),
            *("ordem", "ordem de serviço", "número da ordem", "nº ordem", "OS", "número da OS", "nº OS"),
            *NUMBER_ALIASES,
            required=True,
        ),
        name_column("request", *REQUEST_ALIASES),
        EQUIPMENT_TAG,
        Column(
            "kind",
            Type.CHOICE,
            required=True,
            aliases=("tipo", "type", "tipo de ordem", "tipo de manutenção", "order type", "work type"),
            choices={
                "corrective": (*_both_genders("corretiv", "correctiv"), "manutenção corretiva"),
                "preventive": (*_both_genders("preventiv"), "preventative", "manutenção preventiva"),
                "inspection": ("inspeção", "inspecção", "vistoria"),
                "other": (*_both_genders("outr"), "outros", "outras"),
            },
        ),
        Column(
            "status",
            Type.CHOICE,
            aliases=STATUS_ALIASES,
            choices={
                "planned": (*_both_genders("planejad", "planead", "programad"), "scheduled"),
                "open": OPEN,
                "done": DONE,
                "cancelled": CANCELLED,
            },
            default="done",
        ),
        moment_column("started", "start", "início", "iniciada", "iniciado", "actual start", "date", "data"),
        moment_column(
            "finished",
            *("finish", "end", "completed", "actual finish"),
            *("fim", "término", "conclusão", "concluída", "finalizada", "encerramento"),
        ),
        PRIORITY,
        name_column("crew", "equipe", "turma", "team"),
        Column("cost", Type.NUMBER, aliases=("custo", "total cost", "custo total", "valor")),
        DESCRIPTION,
        name_column("network", *NETWORK.aliases),
        name_column("item"),
        name_column("action", "ação"),
        Column("plan_year", Type.INTEGER, aliases=("ano do plano",), minimum=FIRST_YEAR, maximum=LAST_YEAR),
        Column("due", Type.DATE, aliases=("vencimento", "prazo")),
        name_column("task_type", "tipo de tarefa"),
        Column("procedure", aliases=("procedimento",)),
        Column("cancel_reason", aliases=("motivo do cancelamento",)),
        Column("from_cycle", Type.YES_NO, aliases=("gerada pelo ciclo",), default=False),
    ),
)


def _prepare_requests(table: Table) -> None:
    """A file can close a request that has no work left. Only its orders can reopen it."""
    frame = table.frame
    if "closed" not in frame and "status" not in frame:
        return
    busy = Order.objects.filter(status__in=ACTIVE).exclude(request_number="")
    stored = dict(Request.objects.filter(status="closed").values_list("number", "closed"))
    is_idle = ~frame["number"].isin(set(busy.values_list("request_number", flat=True)))
    kept = pd.to_datetime(pd.Series([stored.get(n) for n in frame["number"]], frame.index, object), utc=True)
    frame["closed"] = table.get("closed").where(is_idle).fillna(kept)
    closes = frame["closed"].notna() | (is_idle & (table.get("status") == "closed"))
    frame["status"] = np.where(closes | frame["number"].isin(stored), "closed", "open")


def _prepare_orders(table: Table) -> None:
    if "started" in table.frame and "finished" in table.frame:
        # A finish given as a bare date is midnight, and so hours before a start on the same day.
        early = table.frame["finished"] <= table.frame["started"] - pd.Timedelta(days=1)
        table.warn(early, Message("The order finishes before it starts."))
    if "started" not in table.frame and "finished" not in table.frame and table.unknown_columns:
        table.notes.append(
            Message("{source} has no column started or finished, so it dates no work.", source=table.source)
        )


def _finish(report: Any) -> None:
    if report.wrote("equipment", "requests", "orders"):
        links.relink()
    if report.wrote("equipment"):
        needless = Q(from_cycle=True, status="planned", equipment__retired__lte=timezone.now())
        for order in Order.objects.filter(needless):
            services.cancel_order(order, gettext("The equipment was retired."))
    report.broken_links = links.broken_links()


TO_EQUIPMENT = Link("tag", typed="equipment_tag", create_on_request=True)

register_table(
    InputTable(
        REQUESTS,
        Request,
        order=70,
        links={"equipment": TO_EQUIPMENT},
        prepare=_prepare_requests,
        topic="work",
    )
)
register_table(
    InputTable(
        ORDERS,
        Order,
        order=80,
        links={
            "request": Link("number", typed="request_number"),
            "equipment": TO_EQUIPMENT,
            "crew": Link("name", create=True),
            "task_type": Link("name", create=True),
        },
        prepare=_prepare_orders,
        finish=_finish,
        follows=("equipment", "requests"),
        topic="work",
    )
)
