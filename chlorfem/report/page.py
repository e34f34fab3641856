"""What a report says, apart from where it is shown: in a browser, a notebook or a terminal.

All text here is plain. Each way of showing it does its own escaping.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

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
    height: float = 3.6  # inches, on a width of `style.WIDTH`


def late_figure(name: str, caption: str, *arguments: Any, height: float = 3.4) -> Figure:
    """A figure whose drawing function, and so matplotlib, is imported only when it is shown.

    The `name` "run.draw_bars" stands for `draw_bars` in `chlorfem.report.run.figures`.
    """
    package, function = name.split(".")

    def draw(canvas: "matplotlib.figure.Figure") -> None:
        getattr(import_module(f"chlorfem.report.{package}.figures"), function)(canvas, *arguments)

    return Figure(draw, caption, height)


Block = Words | Table | Figure


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    brief: bool = False  # also printed in the terminal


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


class Shown:
    """A value that shows its page in a notebook, and the head of that page at a prompt."""

    @property
    def _page(self) -> Page:
        raise NotImplementedError

    def __repr__(self) -> str:
        return str(self._page)

    def _repr_html_(self) -> str:
        from chlorfem.report.html import render

        return render(self._page, whole=False)
