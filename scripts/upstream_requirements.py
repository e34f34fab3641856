"""Print what chlorfem needs beside a DOLFINx that is already installed, one package a line."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
for requirement in project["project"]["dependencies"]:
    if not requirement.startswith("dolfinx-solver"):
        print(requirement)
