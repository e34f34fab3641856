"""What a report says, apart from where it is shown: in a browser, a notebook or a terminal.

All text here is plain. Each way of showing it does its own escaping.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from chlorfem.report.text import printable

if TYPE_CHECKING:
    import matplotlib.figure


@dataclass(frozen=True)
class Words:
    text: str


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""
    folded: bool = False  # in HTML, hidden behind its caption until opened


@dataclass(frozen=True)
class Figure:
    """A picture that is drawn only if it is shown."""

    draw: Callable[["matplotlib.figure.Figure"], None]
    caption: str
    height: float  # inches, on a width of `style.WIDTH`


Block = Words | Table | Figure


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Iterable[Block]
    brief: bool = False  # also printed in the terminal
    appendix: bool = False  # comes after the case

    def __post_init__(self) -> None:
        """Keep the blocks, which may come from a generator, but no table without rows."""
        kept = [each for each in self.blocks if not isinstance(each, Table) or each.rows]
        object.__setattr__(self, "blocks", kept)


@dataclass(frozen=True)
class Page:
    title: str
    answer: Sequence[str]  # sentences, the one that matters most first
    warnings: Sequence[str] = ()
    sections: Sequence[Section] = ()
    doubt: str | None = None  # "rough" or "untrusted", where the headline says so

    def __str__(self) -> str:
        warnings = (f"Warning: {warning}" for warning in self.warnings)
        return printable("\n".join((self.title, *self.answer, *warnings)))
