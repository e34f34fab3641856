"""The cells of a text file, or of each sheet of a workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from chlorfem import limits
from chlorfem.errors import InputError, suggest
from chlorfem.tables.text import decode, read_bytes

_QUOTED = re.compile(r'"[^"]*"')
_DECIMAL_COMMA = re.compile(r"(?<![\d.,:])\d+,\d+(?![\d.,:])")
_WIDE_GAP = re.compile(r" {2,}")
_SAMPLE_LINES = 200
_UNPACKED = 5  # how many times the limit on bytes a workbook may unpack to


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that are not blank, as text, with the line or row number of each."""

    rows: list[list[str]]
    lines: list[int]
    sheet: str = ""
    open_ended: bool = False  # no line end follows the last row, which may have been cut
    spaced: bool = False  # spaces divide the cells, so an empty one cannot be seen


def read_grids(
    path: Path,
    most: int,
    sheet: str | None = None,
    encoding: str | None = None,
    *,
    percents: bool = False,
) -> list[Grid]:
    """One grid for a text file of at most `most` bytes, or one for each sheet that holds data.

    With `percents`, a cell that a workbook shows as 45 % reads so, and not as the 0.45 it holds.
    """
    raw = read_bytes(path, most)
    if raw.startswith(b"PK\x03\x04"):
        grids = _workbook(raw, most, sheet, percents)
    elif sheet is not None:
        raise InputError("is not a workbook, so it has no sheets. Remove this key.", "sheet")
    else:
        grids = [_split(decode(raw, encoding))]
    grids = [_unpack(grid) for grid in grids if grid.rows]
    if not grids:
        raise InputError("is empty.")
    return grids


def _split(text: str) -> Grid:
    lines = text.split("\n")
    declared = re.fullmatch(r'"?sep=(.)"?\W*', lines[0])
    separator = declared[1] if declared else _separator(lines)
    if declared:
        lines[0] = ""
    open_ended, spaced = bool(lines[-1].strip()), separator == " "
    if spaced:
        lines, separator = _aligned([line.replace("\t", " ").strip() for line in lines])
    return replace(_gather(_records(lines, separator)), open_ended=open_ended, spaced=spaced)


def _aligned(lines: list[str]) -> tuple[list[str], str]:
    """Lines and their separator. Where wide gaps divide the columns, one space stays in a cell."""
    wide = [_WIDE_GAP.sub("\t", line) for line in lines]
    counts = Counter(line.count("\t") for line in wide if line)
    usual, times = counts.most_common(1)[0] if counts else (0, 0)
    headed = any(line.count("\t") == usual and line[:1].isalpha() for line in wide[:300])
    if usual and headed and times >= 0.8 * counts.total():
        return wide, "\t"
    return [re.sub(r" +(?=[(\[])", "\xa0", line) for line in lines], " "


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if reader.line_num - start > 20:
                raise csv.Error
            yield start, row
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {start} is too long, or has a quote that never closes.") from None


def _separator(lines: list[str]) -> str:
    """The mark that divides most lines, judged on lines from all through the file."""
    sample = [lines[0], *lines[1 :: len(lines) // _SAMPLE_LINES + 1]]
    sample = [_QUOTED.sub("q", line[:10_000]) for line in sample if line.strip()]
    commas = sum("," in _DECIMAL_COMMA.sub("", line) for line in sample)
    counts = {mark: sum(mark in line for line in sample) for mark in ";\t|"}
    if all(",\t" in line for line in sample if "\t" in line):
        counts["\t"] = 0
    best = max(counts, key=counts.__getitem__)
    if counts[best] >= max(commas, len(sample) / 3):
        return best
    spaces = sum(" " in line.strip() for line in sample)
    return " " if commas < len(sample) / 2 < spaces else ","


def _gather(records: Iterable[tuple[int, list[str]]], sheet: str = "") -> Grid:
    rows, lines, cells = [], [], 0
    for line, row in records:
        cells += len(row) + 1
        if cells > limits.TABLE_CELLS:
            raise InputError(f"has over {limits.TABLE_CELLS:,} cells. Keep only what is needed.")
        if "".join(row).strip():
            rows.append(row)
            lines.append(line)
    return Grid(rows, lines, sheet)


def _unpack(grid: Grid) -> Grid:
    """Split again a table that a spreadsheet took as one column."""
    if any("".join(row[1:]).strip() for row in grid.rows):
        return grid
    inner = _split("\n".join(row[0].replace("\n", " ") for row in grid.rows))
    lines = [grid.lines[line - 1] for line in inner.lines]
    return Grid(inner.rows, lines, grid.sheet, grid.open_ended, inner.spaced)


def _workbook(raw: bytes, most: int, sheet: str | None, percents: bool) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive, warnings.catch_warnings():
            if sum(part.file_size for part in archive.infolist()) > _UNPACKED * most:
                raise InputError("unpacks to more than can be read. Keep only what is needed.")
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            pages = {page.title: page for page in book.worksheets}
            if sheet is not None and sheet not in pages:
                raise InputError(f'has no sheet "{sheet}". {suggest(sheet, pages)}', "sheet")
            grids = []
            for name in pages if sheet is None else [sheet]:
                pages[name].reset_dimensions()  # some programs record a wrong size
                rows = ([_text(cell) for cell in row] for row in pages[name].values)
                if percents:
                    rows = ([_as_shown(cell) for cell in row] for row in pages[name].rows)
                grids.append(_gather(enumerate(rows, 1), name))
            return grids
    except InputError:
        raise
    except Exception:  # the zip and XML parsers raise many unrelated types
        raise InputError(
            "is an archive or a damaged workbook. Unpack it, or save it as .xlsx or CSV."
        ) from None


def _as_shown(cell: Any) -> str:
    scaled = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    if scaled and type(cell.value) in (int, float):
        return f"{100 * cell.value:.12g} %"
    return _text(cell.value)


def _text(cell: object) -> str:
    if isinstance(cell, timedelta):
        minutes = round(cell.total_seconds() / 60)
        return f"{minutes // 60}:{minutes % 60:02}"
    if isinstance(cell, date | time):
        return cell.isoformat()
    return "" if cell is None else str(cell)
