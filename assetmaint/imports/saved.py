"""Mappings by name: those that users saved, and the ready ones."""

import json
import tomllib
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assetmaint.imports.models import SavedMapping
from assetmaint.messages import Message, Refused
from assetmaint.pages.formats import say
from assetmaint.tables import Mapping, ready_mappings


def parse_mapping(text: str) -> Mapping:
    try:
        document = json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise Refused(Message("The mapping is not valid TOML or JSON: {error}", error=str(error))) from None
    return Mapping.from_dict(document)


def saved_mapping(name: str) -> Mapping | None:
    saved = SavedMapping.objects.filter(name=name).first()
    return parse_mapping(saved.content) if saved else None


def named_mapping(name: str) -> Mapping:
    """Unlike `--mapping`, never a path: this name comes from the web."""
    if mapping := saved_mapping(name) or ready_mappings().get(name):
        return mapping
    raise Refused(Message("There is no saved or ready mapping named {name}.", name=name))


def mapping_choices() -> list[tuple[str, str]]:
    saved = [(name, name) for name in SavedMapping.objects.values_list("name", flat=True)]
    ready = [(name, mapping.title or name) for name, mapping in ready_mappings().items()]
    return [("", _("None")), *saved, *ready]


def check_saved_mapping(saved: SavedMapping) -> None:
    if saved.name in ready_mappings():
        raise ValidationError({"name": _("A ready mapping has this name. Choose another.")})
    stored = SavedMapping.objects.filter(pk=saved.pk).exclude(name=saved.name).first()
    if stored and stored.in_use:
        raise ValidationError({"name": _("A database source uses this mapping under its present name.")})
    try:
        parse_mapping(saved.content)
    except Refused as refusal:
        raise ValidationError({"content": say(refusal.message)}) from None


def save_mapping(name: str, content: str, user: Any) -> None:
    """Saving under a name that exists replaces that mapping."""
    saved = SavedMapping.objects.filter(name=name).first() or SavedMapping(name=name)
    if not user.has_perm("imports.change_savedmapping" if saved.pk else "imports.add_savedmapping"):
        raise ValidationError(_("Your roles do not allow saving this mapping."))
    saved.content = content
    saved.full_clean()
    saved.save()
