"""Printing a report in the terminal: its answer, its brief sections and its warnings."""

from pathlib import Path
from shutil import get_terminal_size
from textwrap import wrap

import typer

from chlorfem.report.page import Page, Shown, Table, Words
from chlorfem.report.text import printable

_MOST_ROWS = 200
_WIDEST_COLUMN = 48


def say(text: str = "", colour: str | None = None, *, bold: bool = False) -> None:
    """Print text as it is: nothing in it is markup or a control code."""
    typer.secho(printable(text), fg=colour, bold=bold)


def show(result: Shown, folder: Path | None = None) -> None:
    """Print a result, and where it was saved."""
    page: Page = result._page
    say(page.title, bold=True)
    for section in page.sections:
        for block in section.blocks if section.brief else ():
            if isinstance(block, Words):
                say(block.text)
            elif isinstance(block, Table):
                _table(block)
    # The answer comes last, where the reader looks first.
    for place, sentence in enumerate(page.answer):
        say(sentence, "red" if page.doubt == "untrusted" and not place else None, bold=not place)
    for warning in page.warnings:
        say(f"Warning: {warning}", "yellow")
    if folder is not None:
        say(f"Report: {folder / 'report.html'}")


def _table(table: Table) -> None:
    rows = [table.columns, *table.rows[:_MOST_ROWS]]
    widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*rows, strict=True)]
    margin = 2 + sum(widths[:-1]) + 2 * len(widths[:-1])
    room = max(get_terminal_size((160, 24)).columns - margin, 30)
    if table.caption:
        say(table.caption, bold=True)
    for place, row in enumerate(rows):
        start = "".join(f"{cell:{width}}  " for cell, width in zip(row[:-1], widths, strict=False))
        end = ("\n" + " " * margin).join(wrap(row[-1], room, break_long_words=False))
        say(f"  {start}{end}".rstrip(), None if place else "cyan")
    if len(table.rows) > _MOST_ROWS:
        say(f"  and {len(table.rows) - _MOST_ROWS} more")
    say()
