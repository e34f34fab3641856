"""The public interface is what the `__all__` lists say, and it is all that users' code needs."""

import ast
import json
import re
import runpy
from importlib import import_module
from pathlib import Path

import pytest

from chlorfem import aliases, runtime

ROOT = Path(__file__).parents[2]
SCRIPT = runpy.run_path(str(ROOT / "scripts" / "api_reference.py"))
USERS_CODE = [
    path
    for pattern in ("studies/**/*.py", "examples/**/*.py", "notebooks/*.ipynb", "docs/*.md", "*.md")
    for path in sorted(ROOT.glob(pattern))
]


@pytest.fixture(scope="module")
def public():
    modules = SCRIPT["public_modules"]()
    return {f"{module.path}.{name}" for module in modules for name in module.exports}


def code_in(path):
    text = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        cells = json.loads(text)["cells"]
        return "\n".join("".join(each["source"]) for each in cells if each["cell_type"] == "code")
    if path.suffix == ".md":
        return "\n".join(re.findall(r"(?<!fragment -->\n)^```python\n(.*?)^```", text, re.M | re.S))
    return text


def names_used(code):
    """The dotted names that code imports from chlorfem, or reads as its attributes."""
    for node in ast.walk(ast.parse(code)):
        match node:
            case ast.ImportFrom(module=str(module)) if module.startswith("chlorfem"):
                yield from (f"{module}.{each.name}" for each in node.names)
            case ast.Import():
                yield from (each.name for each in node.names if each.name.startswith("chlorfem."))
            case ast.Attribute(value=ast.Name(id="chlorfem")):
                yield f"chlorfem.{node.attr}"


def test_the_reference_page_is_what_the_docstrings_give():
    assert SCRIPT["PAGE"].read_text("utf-8") == SCRIPT["reference"](), "run make docs"


def test_every_public_name_imports(public):
    for path in public:
        module, _, name = path.rpartition(".")
        if ".dolfinx" not in module or runtime.dolfinx_available():
            assert hasattr(import_module(module), name), path


def test_studies_notebooks_and_the_manual_use_only_public_names(public):
    modules = {path.rpartition(".")[0] for path in public}
    used = {(path.name, name) for path in USERS_CODE for name in names_used(code_in(path))}
    assert ("study.py", "chlorfem.uncertainty.solve_samples") in used
    assert {each for each in used if each[1] not in public | modules} == set()


def test_the_package_imports_no_former_path():
    former = tuple(f"chlorfem.{path}." for path in aliases.MOVED_MODULES)
    for path in (ROOT / "chlorfem").rglob("*.py"):
        assert [name for name in names_used(code_in(path)) if name.startswith(former)] == [], path
