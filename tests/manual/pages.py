"""The pages of the manual, and the code that they show."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("meshes/*.md")),
    *sorted(ROOT.glob("studies/**/*.md")),
]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
_BLOCK = re.compile(r"(<!-- fragment -->\n)?^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def name_of(path):
    return str(path.relative_to(ROOT))


def blocks(page, *languages):
    """The language and text of each code block, but for those marked as a fragment."""
    found = _BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(kind, text) for fragment, kind, text in found if kind in languages and not fragment]


def prose(page):
    return _BLOCK.sub("", page.read_text(encoding="utf-8"))
