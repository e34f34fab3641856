"""chlorfem fit"""

from typing import Annotated, Any

import typer

import chlorfem
from chlorfem.cli.options import Out, out_folder
from chlorfem.cli.terminal import show


def _flag(name: str, value: str, meaning: str) -> Any:
    return typer.Option(name, metavar=value, help=meaning, show_default=False)


def fit(
    profiles: Annotated[
        str, typer.Argument(metavar="PROFILES", help="CSV or xlsx, with depths and chloride.")
    ],
    age: Annotated[str | None, _flag("--age", "TIME", 'Time of exposure, as in "365 day".')] = None,
    initial: Annotated[
        str | None,
        _flag(
            "--initial", "VALUE", "Chloride before exposure, in the file's unit, or fit; else 0."
        ),
    ] = None,
    skip: Annotated[
        str, _flag("--skip", "N", 'Points to leave out at the surface, or a depth such as "5 mm".')
    ] = "0",
    ageing: Annotated[
        str | None, _flag("--ageing", "A", "Ageing exponent, or portland, fly-ash or slag.")
    ] = None,
    unit: Annotated[
        str | None, _flag("--unit", "UNIT", 'Unit and basis of the chloride, as in "% cement".')
    ] = None,
    case: Annotated[
        str | None, _flag("--case", "CASE", "Also write this case with the fitted concrete.")
    ] = None,
    depth_unit: Annotated[str | None, _flag("--depth-unit", "UNIT", "mm, cm, m or in.")] = None,
    column: Annotated[
        str | None, _flag("--column", "NAME", "Column of the chloride, by name or number.")
    ] = None,
    sheet: Annotated[str | None, _flag("--sheet", "NAME", "Sheet to read; else all.")] = None,
    encoding: Annotated[
        str | None, _flag("--encoding", "NAME", "Encoding, if not Unicode or Windows-1252.")
    ] = None,
    out: Out = None,
) -> None:
    """Fit the surface chloride and diffusivity of measured chloride profiles."""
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
        column=int(column) if column and column.isdecimal() else column,
        sheet=sheet,
        encoding=encoding,
        out=folder,
    )
    show(results, folder)
