import re
from string import Formatter

import polib
import pytest

from tests.translations.catalogue import CATALOGUE, wanted


@pytest.fixture(scope="module")
def catalogue():
    return polib.pofile(str(CATALOGUE))


def placeholders(text):
    fields = {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name is not None}
    return fields | set(re.findall(r"%(?:\(\w+\))?[sdr]\b", text))


def test_every_string_has_its_portuguese(catalogue):
    translated = {(entry.msgctxt, entry.msgid) for entry in catalogue.translated_entries()}
    assert sorted(text for _, text in wanted().keys() - translated) == [], "run make translations"


def test_translations_keep_their_placeholders(catalogue):
    for entry in catalogue.translated_entries():
        originals = [entry.msgid, entry.msgid_plural]
        for original, translation in zip(
            originals, entry.msgstr_plural.values() or [entry.msgstr], strict=False
        ):
            assert placeholders(translation) == placeholders(original), original


def test_the_compiled_catalogue_is_current(catalogue):
    assert CATALOGUE.with_suffix(".mo").read_bytes() == catalogue.to_binary(), "run make translations"
