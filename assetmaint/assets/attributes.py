"""Technical attributes as people type them: one `name: value` on each line."""

import json
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _


def _written(value: Any) -> str:
    return value if isinstance(value, str) and "\n" not in value else json.dumps(value, ensure_ascii=False)


def attributes_text(attributes: Mapping[str, Any]) -> str:
    return "\n".join(f"{name}: {_written(value)}" for name, value in attributes.items())


class AttributesField(forms.CharField):
    """Typed values are text. One left as it was keeps its type, such as a number sent through the API."""

    stored: Mapping[str, Any] = {}

    def prepare_value(self, value: Any) -> Any:
        return attributes_text(value) if isinstance(value, Mapping) else value

    def clean(self, value: Any) -> dict[str, Any]:
        unchanged = {attributes_text({name: old}).strip(): (name, old) for name, old in self.stored.items()}
        attributes = {}
        for line in filter(None, map(str.strip, super().clean(value).split("\n"))):
            name, colon, text = line.partition(":")
            if line not in unchanged and not (colon and name.strip()):
                raise forms.ValidationError(_("Write “%(line)s” as name: value."), params={"line": line})
            name, parsed = unchanged.get(line, (name.strip(), text.strip()))
            if name in attributes:
                raise forms.ValidationError(_("“%(name)s” is given twice."), params={"name": name})
            attributes[name] = parsed
        return attributes

    def has_changed(self, initial: Any, data: Any) -> bool:
        return (self.prepare_value(initial) or "").split() != (data or "").split()
