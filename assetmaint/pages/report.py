"""The parts of a report. A view lists them once, and gets the page, its print and its workbook."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, Literal

from django.forms import BaseForm

# Plain or lazily translated text, a Message, or a Message's stored form.
Text = Any
Tone = Literal["plain", "good", "warning", "bad", "info"]
Kind = Literal["text", "number", "integer", "money", "percent", "date", "datetime"]


@dataclass(frozen=True)
class Link:
    """A table cell that opens a page. Its value is formatted by its column."""

    value: Any
    url: str


@dataclass(frozen=True)
class Badge:
    """A table cell with a coloured state."""

    value: Any
    tone: Tone = "plain"


@dataclass(frozen=True)
class Button:
    """A link, or with `post` a form that sends `fields`. It may be a table cell too."""

    label: Text
    url: str
    _: KW_ONLY
    post: bool = False
    fields: Mapping[str, Any] = field(default_factory=dict)
    confirm: Text = ""
    permission: str = ""
    primary: bool = False


@dataclass(frozen=True)
class Figure:
    """A headline number, already formatted."""

    label: Text
    value: Text
    note: Text = ""
    _: KW_ONLY
    tone: Tone = "plain"
    url: str = ""


@dataclass(frozen=True)
class Column:
    label: Text
    kind: Kind = "text"
    digits: int | None = None


@dataclass(kw_only=True)
class Block:
    """`half` blocks stand two abreast on a wide screen; `folded` ones open on a click."""

    template: ClassVar[str]
    help: Text = ""
    half: bool = False
    folded: bool = False
    buttons: Sequence[Button] = ()


@dataclass
class Table(Block):
    """`rows` is a list or a queryset; `cells` turns a row into its cells, for the shown page only."""

    template = "pages/blocks/table.html"
    title: Text
    columns: Sequence[Column]
    rows: Any
    _: KW_ONLY
    cells: Callable[[Any], Sequence[Any]] = tuple
    empty: Text = ""
    page_size: int = 50


@dataclass
class Chart(Block):
    """Plotly traces and layout as plain dictionaries. A trace's `links` holds a URL for each point."""

    template = "pages/blocks/chart.html"
    title: Text
    traces: Sequence[Mapping[str, Any]]
    _: KW_ONLY
    x_title: Text = ""
    y_title: Text = ""
    layout: Mapping[str, Any] = field(default_factory=dict)
    height: int = 340


@dataclass
class Note(Block):
    """A sentence that stands out, such as a warning."""

    template = "pages/blocks/note.html"
    title = ""
    text: Text
    tone: Tone = "info"


@dataclass
class Facts(Block):
    """Pairs of a label and a formatted value, a Link or a Badge."""

    template = "pages/blocks/facts.html"
    title: Text
    pairs: Sequence[tuple[Text, Any]]


@dataclass
class Form(Block):
    template = "pages/blocks/form.html"
    title: Text
    form: BaseForm
    submit: Text
    _: KW_ONLY
    url: str = ""
    method: Literal["get", "post"] = "post"


@dataclass
class Custom(Block):
    """A template of the app's own, such as a diagram. It is left out of the workbook."""

    template = "pages/blocks/custom.html"
    title: Text
    template_name: str
    context: Mapping[str, Any] = field(default_factory=dict)


@dataclass
class Report:
    """A page that opens with its conclusion. `computed` is None where it is read live from the records."""

    title: Text
    conclusion: Text
    blocks: Sequence[Block | None] = ()
    _: KW_ONLY
    tone: Tone = "plain"
    figures: Sequence[Figure] = ()
    buttons: Sequence[Button] = ()
    parents: Sequence[Link] = ()
    computed: dt.datetime | None = None
    changed_since: bool = False
    # False for a page that is a step of some work, not a report: no date line, download or print.
    is_report: bool = True
    refresh_seconds: int = 0
    refresh_url: str = ""  # if empty, the page's own
