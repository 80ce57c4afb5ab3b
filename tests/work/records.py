"""Short ways to make records, and to use the admin's forms as a browser does."""

import datetime as dt
from html.parser import HTMLParser

from django.utils import timezone

from assetmaint.work.models import Order


def at(text):
    return timezone.make_aware(dt.datetime.fromisoformat(text))


def day(text):
    return dt.date.fromisoformat(text)


def order(equipment=None, kind="corrective", **fields):
    """Stored without the rules, as an import stores it. Dates may be text."""
    for name, parse in (("started", at), ("finished", at), ("due", day)):
        if isinstance(fields.get(name), str):
            fields[name] = parse(fields[name])
    return Order.objects.create(equipment=equipment, kind=kind, **fields)


def fresh(record):
    return type(record).objects.get(pk=record.pk)


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.forms, self.select, self.textarea = [{}], None, None

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        name, values = attributes.get("name"), self.forms[-1]
        if tag == "form":
            self.forms.append({})
        elif tag == "input" and name and "__prefix__" not in name:
            kind = attributes.get("type")
            if kind != "file" and (kind != "checkbox" or "checked" in attributes):
                values.setdefault(name, []).append(
                    attributes.get("value", "on" if kind == "checkbox" else "")
                )
        elif tag == "select":
            self.select = name
        elif tag == "option" and "selected" in attributes:
            values[self.select] = [attributes["value"]]
        elif tag == "textarea":
            self.textarea = name

    def handle_data(self, text):
        if self.textarea:
            self.forms[-1][self.textarea] = [text.removeprefix("\n")]

    def handle_endtag(self, tag):
        self.textarea = None


def form_values(response):
    """What a browser would send from the page's largest form."""
    parser = _Fields()
    parser.feed(response.text)
    return max(parser.forms, key=len)


def submit(client, url, **changes):
    return client.post(url, {**form_values(client.get(url)), **changes}, follow=True)


def said(response):
    return " ".join(str(message) for message in response.context["messages"])
