"""What the lines above or below a table say of its columns."""

import html
import re
from collections.abc import Sequence
from itertools import pairwise

from chlorfem.tables.glossary import has

_LONGEST = 1000  # characters of a line that are searched
_MOST_NAMES = 500


def legend_of(rows: Sequence[Sequence[str]], names: Sequence[str]) -> dict[str, str]:
    """The text for each name, from lines such as "T = air temperature (0.1 °C)" or "T in °F"."""
    known = {name for name in names[:_MOST_NAMES] if 0 < len(name) < 60}
    if not known:
        return {}
    name = "|".join(map(re.escape, sorted(known, key=len, reverse=True)))
    # At the start of a line a wide gap is enough, and the name may follow its position in the row.
    entry = re.compile(
        rf"^\W*(?:\d+-\d+\s+)?({name})(?:\t| {{2}}| [-–] | ?(?=[(\[]))"
        rf"|(?:^\W*(?:\d+-\d+\s+)?|[\t;,:] *)({name})\s*(?:[=:：]|\sin\s)"
    )
    legend: dict[str, str] = {}
    for row in rows:
        if sum(cell.strip("# ") in known for cell in row) > 1:  # the header again
            continue
        line = html.unescape("\t".join(row)[:_LONGEST])
        for own, following in pairwise([*entry.finditer(line), None]):
            assert own is not None
            text = line[own.end() : following.start() if following else None]
            legend.setdefault(own[1] or own[2], " ".join(text.split()))
    return legend


def statements_of(rows: Sequence[Sequence[str]], legend: dict[str, str]) -> list[str]:
    """The other lines, and each cell such as "Temperature units" with the cell below it."""
    lines = [" ".join(" ".join(row)[:_LONGEST].split()) for row in rows]
    found = [line for line in lines if not any(text and text in line for text in legend.values())]
    for row, below in pairwise(rows):
        if len(row) == len(below) > 2:
            pairs = zip(row[:_MOST_NAMES], below, strict=False)
            found += [f"{cell} {under}" for cell, under in pairs if has(cell, "units?")]
    return found
