"""Everything that the manual tells a reader to run. `make manual` runs these, and so does CI."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from pages import NOTEBOOKS, PAGES, ROOT, blocks, name_of

pytestmark = pytest.mark.manual

# Lines that set up or build, which CI does in its own steps or cannot do.
SET_UP = re.compile(r"^(make|pip|sudo|docker|source|python (scripts|studies)/)(.*\\\n)*.*\n", re.M)


def commands(page):
    """The page's shell and Python blocks as commands, in order."""
    for kind, text in blocks(page, "sh", "python"):
        if kind == "python":
            yield [sys.executable, "-c", text]
        elif script := SET_UP.sub("", text).strip():
            yield ["bash", "-e", "-c", script]


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for folder in ("examples", "meshes", "studies", "notebooks"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("out"))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if list(commands(page))], ids=name_of)
def test_the_code_on_a_page_runs(page, checkout):
    for command in commands(page):
        done = subprocess.run(
            command,
            cwd=checkout,
            env=os.environ | {"MPLBACKEND": "agg"},
            capture_output=True,
            text=True,
            stdin=subprocess.DEVNULL,
        )
        assert done.returncode == 0, f"{command[-1]}\n{done.stderr}"


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name_of)
def test_a_notebook_runs_and_shows_its_results(path, checkout):
    notebook = nbformat.read(path, 4)
    resources = {"metadata": {"path": str(checkout / "notebooks")}}
    NotebookClient(notebook, timeout=900, resources=resources).execute()
    shown = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    kinds = {kind for output in shown for kind in output.get("data", ())}
    assert {"text/html", "image/png"} <= kinds
