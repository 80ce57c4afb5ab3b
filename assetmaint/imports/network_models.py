"""Network models as sheets, so that they pass the same checks as any other table."""

from pathlib import Path

from assetmaint.messages import Message, Refused, some
from assetmaint.network.models import Item, Kind, Section
from assetmaint.network.readers.bdgd import read_bdgd
from assetmaint.network.readers.geodatabase import geodatabase_address
from assetmaint.network.readers.model import NetworkModel
from assetmaint.network.readers.opendss import read_opendss
from assetmaint.tables import ReadOptions, Sheet, open_sheets


def read_network_model(path: Path, *, run_scripts: bool) -> NetworkModel | None:
    """The model at this path, or None if it is something else, such as a table."""
    if path.suffix.lower() == ".dss":
        if not run_scripts:
            raise Refused(Message("An OpenDSS file is a script, so only the command line can import it."))
        if not path.is_file():
            raise Refused(Message("There is no file or folder {path}.", path=str(path)))
        return read_opendss(path)
    return read_bdgd(path) if geodatabase_address(path) else None


def open_tables_or_model(path: str | Path, options: ReadOptions, *, run_scripts: bool = False) -> list[Sheet]:
    model = read_network_model(Path(path), run_scripts=run_scripts)
    if model is None:
        return open_sheets(path, options)
    # Starter figures never replace those that are stored.
    model.leave_out_kinds(set(Kind.objects.values_list("name", flat=True)))
    sheets = [Sheet.from_frame(name, frame) for name, frame in model.tables().items()]
    sheets[0].notes += model.all_notes() + _left_over(model)
    return sheets


def _left_over(model: NetworkModel) -> list[Message]:
    """An import deletes nothing, so what an earlier model had and this one lacks would still be counted."""
    networks = {row["network"] for row in model.networks}
    sections = {(row["network"], row["section"]) for row in model.sections}
    items = {(row["network"], row["item"]) for row in model.items}
    stored_items = Item.objects.filter(years_since_trim=None)  # no model holds vegetation
    left = [
        f"{network}/{name}"
        for stored, in_model in ((Section.objects.all(), sections), (stored_items, items))
        for network, name in stored.values_list("network__name", "name").order_by("pk").iterator()
        if network in networks and (network, name) not in in_model
    ]
    if not left:
        return []
    return [
        Message(
            "These stored sections and items are not in the model, and plans still count them: {names} "
            "({count:,} in all). Delete those that no longer exist.",
            names=some(left),
            count=len(left),
        )
    ]
