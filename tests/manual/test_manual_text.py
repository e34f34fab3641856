import re
import runpy
import tomllib

import nbformat
import pytest
from pages import NOTEBOOKS, PAGES, ROOT, blocks, name_of, prose

every_page = pytest.mark.parametrize("page", PAGES, ids=name_of)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def test_the_case_reference_is_what_the_schema_gives():
    script = runpy.run_path(str(ROOT / "scripts" / "case_reference.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["reference"](), "run make docs"


@every_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "toml")], ids=name_of)
def test_toml_blocks_parse(page):
    assert all(tomllib.loads(text) for _, text in blocks(page, "toml"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name_of)
def test_notebooks_are_kept_without_outputs(path):
    assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells)


def test_the_source_files_that_the_contributors_page_names_exist():
    paths = re.findall(r"`(\w+/[\w/.]*)`", prose(ROOT / "docs" / "contributing.md"))
    assert "transport/dolfinx/forms.py" in paths
    assert [x for x in paths if not ((ROOT / x).exists() or (ROOT / "chlorfem" / x).exists())] == []
