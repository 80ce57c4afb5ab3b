"""An import's report as blocks of a page, before it is confirmed and after."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from assetmaint.imports.forms.columns import column_label
from assetmaint.imports.forms.upload import table_label
from assetmaint.imports.models import Upload
from assetmaint.messages import Message
from assetmaint.pages.formats import number, say
from assetmaint.pages.report import Block, Button, Column, Figure, Note, Table
from assetmaint.tables.problems import shown
from assetmaint.tables.registry import input_tables


def _total(upload: Upload, count: str) -> int:
    return sum(table[count] for table in upload.report["tables"])


def conclusion(upload: Upload) -> Message:
    counts = {name: _total(upload, name) for name in ("created", "changed")}
    if upload.status == Upload.Status.IMPORTED:
        return Message("Imported. Records created: {created:,}. Records changed: {changed:,}.", **counts)
    return Message(
        "Nothing is written yet. Records to create: {created:,}. Records to change: {changed:,}.", **counts
    )


def figures(upload: Upload) -> list[Figure]:
    refused = upload.report["refused_rows"]
    return [
        Figure(_("New"), number(_total(upload, "created"))),
        Figure(pgettext("count", "Changed"), number(_total(upload, "changed"))),
        Figure(_("Unchanged"), number(_total(upload, "unchanged"))),
        Figure(pgettext("count", "Refused"), number(refused), tone="bad" if refused else "plain"),
        *(
            Figure(
                table_label(name) if name in input_tables() else name,
                number(count),
                _("new, named by the rows"),
            )
            for name, count in upload.report["also_created"].items()
        ),
    ]


def warnings(upload: Upload) -> Iterator[Block]:
    links = upload.report["broken_links"]
    unlinked = links.get("orders_without_equipment", 0) + links.get("requests_without_equipment", 0)
    brings_work = any(table["table"] in ("orders", "requests") for table in upload.report["tables"])
    if unlinked and brings_work:
        text = Message(
            "Counting this file and earlier ones, {count:,} orders and requests name equipment that is "
            "not in the records. They count in no fit until it is.",
            count=unlinked,
        )
        create = Button(_("Create the missing equipment"), reverse("imports:values", args=[upload.pk]))
        may_create = upload.status == Upload.Status.PREVIEWED and not upload.mapping.get("create_missing")
        yield Note(text, "warning", buttons=[create] if may_create else [])
    yield from _unusable_orders(upload)
    for note in upload.report["notes"]:
        yield Note(note)


def _unusable_orders(upload: Upload) -> Iterator[Block]:
    """Orders load without equipment or a date, but then they would silently count in no fit."""
    creating = {t["source"] for t in upload.report["tables"] if t["table"] == "orders" and t["created"]}
    mapped = upload.mapping.get("tables", {}).get("orders", {}).get("columns", {})
    constants = {name for name, entry in mapped.items() if isinstance(entry, dict) and "constant" in entry}
    for layout in upload.sheets:
        read = constants.union(layout["matched"])
        if layout["source"] in creating and "request" not in read and not {"equipment", "started"} <= read:
            text = Message(
                "{source} gives its orders no equipment or no start date, so they cannot count as failures.",
                source=layout["source"],
            )
            yield Note(text, "warning")


def problems(upload: Upload) -> Table | None:
    report = upload.report
    if not (report and report["problems"]):
        return None
    download = Button(_("Download the refused rows"), reverse("imports:refused", args=[upload.pk]))
    mended = Button(_("Upload the mended rows"), reverse("imports:mended", args=[upload.pk]))
    listed = len({(problem["source"], problem["row"]) for problem in report["problems"]})
    return Table(
        _("Refused rows"),
        [Column(_("Sheet")), Column(_("Row")), Column(_("Column")), Column(_("Value")), Column(_("Cause"))],
        report["problems"],
        cells=lambda p: [p["source"], str(p["row"]), p["column"], shown(p["value"]), say(p["cause"])],
        help=Message("The first {listed:,} of {rows:,} rows.", listed=listed, rows=report["refused_rows"])
        if listed < report["refused_rows"]
        else "",
        buttons=[download, mended] if report["refused_file"] else [],
        page_size=10,
    )


def details(upload: Upload) -> Iterator[Block]:
    tables = upload.report["tables"]
    counts = {
        "created": _("New"),
        "changed": pgettext("count", "Changed"),
        "unchanged": _("Unchanged"),
        "refused": pgettext("count", "Refused"),
    }
    yield Table(
        _("Tables"),
        [
            *(Column(_("Sheet")), Column(_("Table"))),
            *(Column(label, "integer") for label in counts.values()),
            Column(_("First new records")),
        ],
        [
            [
                t["source"],
                table_label(t["table"]),
                *(t[name] for name in counts),
                ", ".join(t["new_keys"][:4]),
            ]
            for t in tables
        ],
    )
    changes = [
        [
            table_label(table["table"]),
            change["key"],
            column_label(table["table"], change["column"]),
            shown(change["old"]),
            shown(change["new"]),
        ]
        for table in tables
        for change in table["changes"]
    ]
    if changes:
        labels = [_("Table"), _("Record"), _("Column"), _("Before"), _("After")]
        yield Table(_("First changes"), [Column(label) for label in labels], changes, page_size=20)
    read_as = [
        [
            layout["source"],
            header,
            column_label(layout["table"], column),
            shown("; ".join(layout["values"].get(header, [])[:3])),
        ]
        for layout in upload.sheets
        if layout["table"]
        for column, header in layout["matched"].items()
    ]
    labels = [_("Sheet"), _("Your column"), _("Read as"), _("First values")]
    yield Table(_("Columns"), [Column(label) for label in labels], read_as, folded=len(tables) > 1)
