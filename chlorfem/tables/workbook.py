"""The cells of a workbook's sheets, as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from datetime import date, time, timedelta
from typing import Any

from chlorfem.errors import InputError, suggest

# With a cell's address, this stands for a formula that was never calculated.
UNSAVED = "#\ue000"
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_UNPACKED = 5  # how many times the limit on bytes a workbook may unpack to
_MOST_NAMED = 6


def sheets_of(
    raw: bytes, most: int, sheet: str | None, percents: bool, most_cells: int
) -> list[tuple[str, list[list[str]]]]:
    """The name and the rows of each sheet. Reading stops once past `most_cells`."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive, warnings.catch_warnings():
            if sum(part.file_size for part in archive.infolist()) > _UNPACKED * most:
                raise InputError("unpacks to more than can be read. Keep only what is needed.")
            parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            # openpyxl gives either the saved values or the formulas.
            books = [
                openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=values)
                for values in (True, False)[: 1 + any(map(_FORMULA.search, parts))]
            ]
            names = [page.title for page in books[0].worksheets]
            if sheet is not None and sheet not in names:
                raise InputError(f'has no sheet "{sheet}". {suggest(sheet, names)}', "sheet")
            return [
                (name, _rows([book[name] for book in books], percents, most_cells))
                for name in (names if sheet is None else [sheet])
            ]
    except InputError:
        raise
    except Exception:  # the zip and XML parsers raise many unrelated types
        raise InputError(
            "is an archive or a damaged workbook. Unpack it, or save it as .xlsx or CSV."
        ) from None


def unsaved_among(cells: Iterable[str]) -> str:
    """The addresses of the formulas with no saved value, for a message."""
    found = [cell.removeprefix(UNSAVED) for cell in cells if cell.startswith(UNSAVED)]
    more = f" and {len(found) - _MOST_NAMED} more" * (len(found) > _MOST_NAMED)
    return ", ".join(found[:_MOST_NAMED]) + more


def refuse_unsaved(cells: Iterable[str], where: str) -> None:
    if addresses := unsaved_among(cells):
        raise InputError(
            f"has formulas with no saved value {where}: {addresses}. Open the workbook in a "
            "spreadsheet program and save it again, so that it holds their values."
        )


def _rows(pages: Sequence[Any], percents: bool, room: int) -> list[list[str]]:
    for page in pages:
        page.reset_dimensions()  # some programs record a wrong size
    rows: list[list[str]] = []
    formulas = []
    for both in zip(*(page.rows for page in pages), strict=True):
        rows.append([_as_shown(cell) if percents else _text(cell.value) for cell in both[0]])
        formulas += [
            saved for saved, own in zip(both[0], both[-1], strict=True) if own.data_type == "f"
        ]
        if (room := room - len(rows[-1]) - 1) < 0:
            break
    # Some programs that calculate no formula save a zero for each. An empty text is a value.
    zeros = len(formulas) > 1 and not any(cell.value for cell in formulas)
    for cell in formulas:
        if cell.data_type == "n" and (cell.value is None or zeros):
            rows[cell.row - 1][cell.column - 1] = UNSAVED + cell.coordinate
    return rows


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
