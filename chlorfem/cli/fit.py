"""`chlorfem fit`: the error-function fit of measured chloride profiles."""

from typing import Annotated, Any

import typer

import chlorfem
from chlorfem.cli.options import Out, out_folder
from chlorfem.cli.terminal import show


def _flag(name: str, value: str, meaning: str) -> Any:
    return typer.Option(name, metavar=value, help=meaning, show_default=False)


def _columns(given: list[str] | str | None) -> Any:
    """A name or a number from 1, or a list of them if the flag is repeated."""
    names = [given] if isinstance(given, str) else given or []
    found = [int(name) if name.isdecimal() else name for name in names]
    return found if len(found) > 1 else next(iter(found), None)


def fit(
    profiles: Annotated[
        str,
        typer.Argument(
            metavar="PROFILES", help="A CSV or xlsx file with depths and chloride contents."
        ),
    ],
    age: Annotated[str | None, _flag("--age", "TIME", 'Time of exposure, as in "365 day".')] = None,
    initial: Annotated[
        str | None,
        _flag(
            "--initial",
            "VALUE",
            'Initial chloride content in the unit of the file, or "fit" to fit it too. Default: 0.',
        ),
    ] = None,
    skip: Annotated[
        str,
        _flag(
            "--skip",
            "N",
            "Number of points to leave out near the surface (the convection zone), or a depth "
            'such as "5 mm".',
        ),
    ] = "0",
    ageing: Annotated[
        str | None,
        _flag(
            "--ageing", "A", "Ageing exponent, or the type of binder: portland, fly-ash or slag."
        ),
    ] = None,
    unit: Annotated[
        str | None,
        _flag("--unit", "UNIT", 'Unit and basis of the chloride content, as in "% cement".'),
    ] = None,
    case: Annotated[
        str | None,
        _flag("--case", "CASE", "Also write a copy of this case with the fitted concrete."),
    ] = None,
    depth_unit: Annotated[
        str | None, _flag("--depth-unit", "UNIT", "Unit of the depths: mm, cm, m or in.")
    ] = None,
    age_unit: Annotated[
        str | None,
        _flag("--age-unit", "UNIT", "Unit of the column of ages: year, month, week or day."),
    ] = None,
    column: Annotated[
        list[str] | None,
        _flag(
            "--column",
            "NAME",
            "Column of the chloride content, by name or number. Repeat for each core.",
        ),
    ] = None,
    depth_column: Annotated[
        list[str] | None,
        _flag(
            "--depth-column",
            "NAME",
            "Column of the depths. Give two for the top and bottom of each layer.",
        ),
    ] = None,
    core_column: Annotated[
        list[str] | None,
        _flag("--core-column", "NAME", "Column that names the cores. May be repeated."),
    ] = None,
    age_column: Annotated[
        str | None, _flag("--age-column", "NAME", "Column of the times of exposure.")
    ] = None,
    initial_column: Annotated[
        str | None, _flag("--initial-column", "NAME", "Column of the initial chloride content.")
    ] = None,
    unit_column: Annotated[
        list[str] | None,
        _flag("--unit-column", "NAME", "Column that holds the units of another column."),
    ] = None,
    sheet: Annotated[
        str | None, _flag("--sheet", "NAME", "Sheet of the workbook to read. Default: all.")
    ] = None,
    encoding: Annotated[
        str | None,
        _flag("--encoding", "NAME", "Encoding of a text file. Default: detected from the file."),
    ] = None,
    out: Out = None,
) -> None:
    """Fit the apparent diffusion coefficient and surface chloride to measured profiles."""
    folder = out_folder(out, profiles, "fit")
    results = chlorfem.fit(
        profiles,
        age=age,
        initial=initial,
        skip=skip,
        ageing=ageing,
        unit=unit,
        case=case,
        depth_unit=depth_unit,
        age_unit=age_unit,
        column=_columns(column),
        depth_column=_columns(depth_column),
        core_column=_columns(core_column),
        age_column=_columns(age_column),
        initial_column=_columns(initial_column),
        unit_column=_columns(unit_column),
        sheet=sheet,
        encoding=encoding,
        out=folder,
    )
    show(results, folder)
