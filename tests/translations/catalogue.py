"""Finds every translatable string. Run it (`make translations`) to update and compile the catalogue.

It stands in for makemessages, which needs GNU gettext and knows neither `Message` nor the admin theme.
"""

import ast
import re
from importlib.util import find_spec
from pathlib import Path

import polib
from django.conf import settings
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parents[2]
CATALOGUE = ROOT / "assetmaint/locale/pt_BR/LC_MESSAGES/django.po"
SINGULAR = {"_", "gettext", "gettext_lazy", "gettext_noop", "Message"}
LITERAL = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
TEMPLATE_CALL = re.compile(rf"(?<![A-Za-z])(_|n?p?gettext)\(({LITERAL}(?:, {LITERAL})*)")
UNUSED_THEME_PARTS = {"constance", "guardian", "import_export", "location_field", "unfold_crispy", "waffle"}


def key(function, texts):
    """(context, singular, plural) of a translation call, or None for any other call."""
    function = function.removesuffix("_lazy")
    if function in SINGULAR and texts:
        return None, texts[0], ""
    if function == "ngettext" and len(texts) > 1:
        return None, texts[0], texts[1]
    if function == "pgettext" and len(texts) > 1:
        return texts[0], texts[1], ""
    if function == "npgettext" and len(texts) > 2:
        return texts[0], texts[1], texts[2]
    return None


def calls(path):
    source = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        for function, literals in TEMPLATE_CALL.findall(templatize(source)):
            yield function, ast.literal_eval(f"[{literals}]")
        return
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call):
            function = getattr(node.func, "id", getattr(node.func, "attr", ""))
            literals = [argument.value for argument in node.args if isinstance(argument, ast.Constant)]
            yield function, [text for text in literals if isinstance(text, str)]


def strings_in(folder):
    paths = sorted(path for pattern in ("*.py", "*.html", "*.txt") for path in folder.rglob(pattern))
    for path in paths:
        if not (UNUSED_THEME_PARTS | {"migrations", "static"}) & set(path.relative_to(folder).parts):
            yield from filter(None, (key(*call) for call in calls(path)))


def package(name):
    return Path(find_spec(name).origin).parent


def wanted():
    """The project's strings, then those of its libraries that have no Portuguese of their own."""
    own = [found for app in ("assetmaint", "reliability", "planning") for found in strings_in(ROOT / app)]
    shipped = {
        entry.msgid
        for name in ("django", "simple_history")
        for path in package(name).rglob("pt_BR/LC_MESSAGES/django.mo")
        if not {"gis", "postgres", "flatpages", "admindocs", "sites", "redirects"} & set(path.parts)
        for entry in polib.mofile(str(path))
    }
    libraries = [found for name in ("unfold", "simple_history") for found in strings_in(package(name))]
    libraries += [(None, text, "") for _, text, _ in strings_in(package("axes")) if "locked" in text]
    strings = {}
    for context, text, plural in own + [found for found in libraries if found[1] not in shipped]:
        if text:
            strings[context, text] = plural or strings.get((context, text), "")
    return strings


def update():
    known = {(entry.msgctxt, entry.msgid): entry for entry in polib.pofile(str(CATALOGUE))}
    catalogue = polib.POFile(wrapwidth=110)
    catalogue.metadata = polib.pofile(str(CATALOGUE)).metadata
    for (context, text), plural in wanted().items():
        entry = known.get((context, text))
        if entry is None or entry.msgid_plural != plural:
            entry = polib.POEntry(msgctxt=context, msgid=text, msgid_plural=plural)
            entry.msgstr_plural = {0: "", 1: ""} if plural else {}
        catalogue.append(entry)
    catalogue.save(str(CATALOGUE))
    catalogue.save_as_mofile(str(CATALOGUE.with_suffix(".mo")))
    print(f"{len(catalogue)} strings, {len(catalogue.untranslated_entries())} still to translate.")


if __name__ == "__main__":
    settings.configure()
    update()
