"""The manual uses the terms that its readers know and search for."""

import re
from typing import get_args, get_origin

import pytest
from pages import PAGES, ROOT, name_of, prose

from chlorfem.case import Case
from chlorfem.case.schema.table import Table

GLOSSARY = ROOT / "docs" / "glossary.md"
FIELD_TERMS = {
    r"lives": "samples",
    r"(one|each|this|many) life(?!-)": "simulation, sample or analysis period",
    r"end of (the )?life": "end of the analysis period",
    r"bands?": "confidence interval, credible interval or range",
    r"watch(ed|es)?": "monitor, monitoring point",
    r"crowding": "concentration dependence",
    r"stand-ins?": "placeholder value",
    r"graz(e|es|ing)": "comes close to",
    r"idle": "with no effect",
    r"worst bar": "critical bar",
    r"mends?": "fix",
}


def sentences(page):
    """The page on one line, without code and the targets of links."""
    return " ".join(re.sub(r"`[^`]*`|\]\([^)]*\)", " ", prose(page)).split())


def has_key(annotation, parts):
    """Whether any form of a value has this path of keys. NAME is a name that the user chooses."""
    if not parts:
        return True
    if isinstance(annotation, type) and issubclass(annotation, Table):
        field = annotation.model_fields.get(parts[0])
        return field is not None and has_key(field.annotation, parts[1:])
    if get_origin(annotation) is dict:
        return parts[0] == "NAME" and has_key(get_args(annotation)[1], parts[1:])
    return any(has_key(form, parts) for form in get_args(annotation))


@pytest.mark.parametrize("page", [page for page in PAGES if page != GLOSSARY], ids=name_of)
def test_a_page_has_no_coined_words(page):
    text = sentences(page)
    found = {
        match[0]: f"say: {term}"
        for word, term in FIELD_TERMS.items()
        for match in re.finditer(rf"\b{word}\b", text, re.IGNORECASE)
    }
    assert found == {}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_a_page_that_says_threshold_also_says_critical_chloride_content(page):
    text = sentences(page).lower()
    assert "threshold" not in text or "critical chloride content" in text


def test_every_dotted_key_in_the_glossary_is_in_the_schema():
    dotted = re.findall(r"`([a-z]\w*(?:\.\w+)+)`", prose(GLOSSARY))
    keys = [name for name in dotted if not name.endswith((".csv", ".json", ".nc"))]
    assert "materials.NAME.chloride.diffusivity" in keys
    assert [key for key in keys if not has_key(Case, key.split("."))] == []


@pytest.mark.parametrize("key", ["section.covers", "materials.NAME.diffusivity", "life.years"])
def test_a_key_outside_the_schema_is_noticed(key):
    assert not has_key(Case, key.split("."))
