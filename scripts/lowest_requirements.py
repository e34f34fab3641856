"""Print the lowest version of each dependency that pyproject.toml allows, one pin a line."""

import re
import sys
import tomllib
from pathlib import Path

_FLOOR = re.compile(r"(?P<name>[\w.-]+)>=(?P<version>[\w.]+)[^;]*(?P<marker>;.*)?")

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
for requirement in project["project"]["dependencies"]:
    floor = _FLOOR.fullmatch(requirement)
    if floor is None:
        sys.exit(f'pyproject.toml: "{requirement}" has no lowest version. Write it as name>=1.2.')
    print(f"{floor['name']}=={floor['version']}{floor['marker'] or ''}")
