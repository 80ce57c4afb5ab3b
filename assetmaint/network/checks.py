"""The rules of `validation`, applied to what is stored."""

from collections import defaultdict

from django.db.models import QuerySet, Sum

from assetmaint.network.models import Network, Section
from assetmaint.network.validation import customer_problems, refuse_first, tree_problems


def check_stored(networks: QuerySet[Network] | None = None) -> None:
    """Refuse a loop in these networks (by default all), or a group of theirs with sections but no customers.

    Call it after a bulk write and inside its transaction, so that a refusal undoes the write.
    """
    networks = Network.objects.all() if networks is None else networks
    parents: dict[str, dict[str, str | None]] = defaultdict(dict)
    sections = Section.objects.filter(network__in=networks).order_by("pk")
    for network, section, parent in sections.values_list("network__name", "name", "parent__name"):
        parents[network][section] = parent
    for network, tree in parents.items():
        refuse_first(message for _, message in tree_problems(network, tree))
    in_groups = Section.objects.filter(network__group__in=networks.values("group"))
    totals = in_groups.values_list("network__group__name").annotate(Sum("customers"))
    refuse_first(customer_problems(dict(totals)))
