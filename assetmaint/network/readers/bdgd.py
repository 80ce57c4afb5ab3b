"""ANEEL's BDGD, the geographic database that every Brazilian distributor files each year."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from assetmaint.messages import Message, Refused, some
from assetmaint.network.readers.geodatabase import Geodatabase
from assetmaint.network.readers.model import STARTER_KINDS, NetworkModel
from assetmaint.network.readers.tracing import Branch, trace

# TIP_UNID of the switches that protect: fuses, breakers (29) and reclosers (32).
BREAKER = "29"
PROTECTIVE = {"22", "23", "27", "46", BREAKER, "32"}
CLOSED, ACTIVE = "F", "AT"
ENDS = ["CTMT", "COD_ID", "PAC_1", "PAC_2"]


@dataclass
class _Feeder:
    source: str
    branches: list[Branch] = field(default_factory=list)
    km: dict[int, float] = field(default_factory=dict)  # by position in branches
    transformers: dict[str, str] = field(default_factory=dict)  # the node of each one in service
    customers: Counter[str] = field(default_factory=Counter)  # by node; "" where it is not known
    groups: Counter[str] = field(default_factory=Counter)  # customers by CONJ


def read_bdgd(path: Path) -> NetworkModel:
    database, model = Geodatabase(path), NetworkModel()
    heads = database.read("CTMT", ["COD_ID", "PAC_INI"])
    feeders = {name: _Feeder(source) for name, source in heads.itertuples(index=False)}
    _add_branches(database, feeders, model)
    _add_customers(database, feeders, model)
    group_names = _group_names(database)
    idle = [name for name, feeder in feeders.items() if not _add_feeder(model, name, feeder, group_names)]
    if not model.networks:
        raise Refused(
            Message("{file} has no feeder whose head (PAC_INI) reaches a customer.", file=path.name)
        )
    if idle:
        model.notes.append(
            Message(
                "Feeders that reach no customer are left out: {names} ({count:,} in all).",
                names=some(idle),
                count=len(idle),
            )
        )
    for kind in STARTER_KINDS:
        model.add_starter_kind(kind, like=kind)
    return model


def _add_branches(database: Geodatabase, feeders: dict[str, _Feeder], model: NetworkModel) -> None:
    lines = database.read("SSDMT", [*ENDS, "COMP"])
    lines["COMP"] = pd.to_numeric(lines["COMP"], errors="coerce") / 1000
    if (unmeasured := ~(lines["COMP"] >= 0)).any():
        model.notes.append(
            Message(
                "Line segments with no length (COMP) count as 0 km: {names} ({count:,} in all).",
                names=some(lines.loc[unmeasured, "COD_ID"].tolist()),
                count=unmeasured.sum(),
            )
        )
    switches = database.read("UNSEMT", [*ENDS, "P_N_OPE", "TIP_UNID"]).query("P_N_OPE == @CLOSED")
    source = switches["CTMT"].map({name: feeder.source for name, feeder in feeders.items()})
    at_head = (switches["TIP_UNID"] == BREAKER) & (
        (switches["PAC_1"] == source) | (switches["PAC_2"] == source)
    )
    starts_section = switches["TIP_UNID"].isin(PROTECTIVE) & ~at_head
    switches = switches.assign(device=switches["COD_ID"].where(starts_section, ""))
    regulators = database.read("UNREMT", ENDS, required=False)
    branches = pd.concat([lines, switches, regulators]).fillna({"device": ""})
    strays = []
    for name, branch, one_end, other_end, km, device in branches[[*ENDS, "COMP", "device"]].itertuples(
        index=False
    ):
        if (feeder := feeders.get(name)) is None or not (one_end and other_end):
            strays.append(branch)
            continue
        if km > 0:
            feeder.km[len(feeder.branches)] = km
        feeder.branches.append(Branch(branch, one_end, other_end, device))
    if strays:
        model.notes.append(
            Message(
                "Branches with no known feeder, or with an end missing, are left out: "
                "{names} ({count:,} in all).",
                names=some(strays),
                count=len(strays),
            )
        )


def _add_customers(database: Geodatabase, feeders: dict[str, _Feeder], model: NetworkModel) -> None:
    """Low-voltage customers are where their transformer is, whichever feeder their own record names."""
    places = {}
    transformers = database.read("UNTRMT", ["CTMT", "COD_ID", "PAC_1", "SIT_ATIV"])
    for name, transformer, node, state in transformers.itertuples(index=False):
        places[transformer] = name, node
        if name in feeders and state == ACTIVE:
            feeders[name].transformers[transformer] = node

    strays = 0
    for layer, link in (("UCBT_tab", "UNI_TR_MT"), ("UCMT_tab", "PAC")):
        for part in database.parts(layer, ["CTMT", link, "CONJ", "SIT_ATIV"], required=layer == "UCBT_tab"):
            counts = part[part["SIT_ATIV"] == ACTIVE].groupby(["CTMT", link, "CONJ"]).size()
            for (name, node, group), count in counts.items():
                if link == "UNI_TR_MT":
                    name, node = places.get(node, (name, ""))
                if name in feeders:
                    feeders[name].customers[node] += count
                    feeders[name].groups[group] += count
                else:
                    strays += count
    if strays:
        model.notes.append(Message("Customers of no known feeder are left out: {count:,}.", count=strays))


def _group_names(database: Geodatabase) -> dict[str, str]:
    groups = database.read("CONJ", ["COD_ID", "NOME"], required=False).drop_duplicates("COD_ID")
    names = groups["NOME"].where(
        ~groups["NOME"].duplicated(keep=False), groups["NOME"] + " " + groups["COD_ID"]
    )
    return dict(zip(groups["COD_ID"], names.str.strip(), strict=True))


def _add_feeder(model: NetworkModel, network: str, feeder: _Feeder, group_names: dict[str, str]) -> bool:
    # PAC_INI lies just below the feeder's breaker, so the head section takes the feeder's own name.
    tracing = trace(network, feeder.source, feeder.branches)
    customers: Counter[str | None] = Counter()
    for node, count in feeder.customers.items():
        customers[tracing.section_of_node.get(node) if node else None] += count
    lost = customers.pop(None, 0)
    tracing.unreachable += [
        name for name, node in feeder.transformers.items() if node not in tracing.section_of_node
    ]
    model.note_faults(network, tracing, lost)
    if not customers:
        return False

    (code, count), *others = feeder.groups.most_common()
    group = group_names.get(code) or code
    if others:
        model.notes.append(
            Message(
                "{network} serves several groups. It is planned in {group}, "
                "which has {share:.0%} of its customers.",
                network=network,
                group=group,
                share=count / feeder.groups.total(),
            )
        )
    model.networks.append({"network": network, "group": group})
    model.sections += [
        {"network": network, "section": section, "parent": parent, "customers": customers[section]}
        for section, parent in tracing.parents.items()
    ]
    km: dict[str, float] = defaultdict(float)
    for position, section in tracing.section_of_branch.items():
        km[section] += feeder.km.get(position, 0.0)
    items = [
        (section, f"{section}-line", "line", round(length, 6)) for section, length in km.items() if length
    ]
    items += [
        (tracing.section_of_node[node], name, "transformer", 1.0)
        for name, node in feeder.transformers.items()
        if node in tracing.section_of_node
    ]
    model.items += [
        {"network": network, "section": section, "item": name, "kind": kind, "quantity": quantity}
        for section, name, kind, quantity in items
    ]
    return True
