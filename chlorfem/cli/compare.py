"""chlorfem compare"""

from typing import Annotated, Any

import typer

import chlorfem
from chlorfem.cli.options import Engine, Method, Out, Seed, Settings, Workers, out_folder
from chlorfem.cli.plan import Index, Risk, Samples, WholeYears
from chlorfem.cli.progress import progress_bar
from chlorfem.cli.terminal import show
from chlorfem.errors import InputError


def compare(
    cases: Annotated[
        list[str], typer.Argument(metavar="CASE...", help="The case files.", show_default=False)
    ],
    vary: Annotated[
        list[str] | None,
        typer.Option(
            "--vary",
            metavar="KEY=A,B",
            help='Try each value, as in --vary "repair.shape=uniform,circular". May be repeated.',
        ),
    ] = None,
    weights: Annotated[
        str | None,
        typer.Option(
            "--weights", metavar="A,B,C", help="Of cost, CO2 and waste; else 0.5,0.25,0.25."
        ),
    ] = None,
    risk: Risk = None,
    index: Index = None,
    whole_years: WholeYears = False,
    n: Samples = None,
    seed: Seed = 0,
    method: Method = "sobol",
    out: Out = None,
    workers: Workers = None,
    settings: Settings = None,
    engine: Engine = None,
) -> None:
    """Plan several strategies to the same risk, and rank them by cost, CO2 and waste."""
    from chlorfem.case.overrides import parse_settings

    folder = out_folder(out, cases[0], "compare")
    shares: Any = None if weights is None else weights.split(",")
    with progress_bar("Planning") as progress:
        results = chlorfem.compare(
            cases,
            parse_settings(settings or ()),
            vary=_grid(vary or []),
            weights=shares,
            risk=risk,
            index=index,
            whole_years=whole_years,
            n=n,
            seed=seed,
            method=method,
            engine=engine,
            out=folder,
            workers=workers,
            progress=progress,
        )
    show(results, folder)


def _grid(options: list[str]) -> dict[str, list[Any]]:
    """The values are a TOML list, or else stand between commas, each read as `--set` reads it."""
    from chlorfem.case.overrides import parse_settings

    grid = {}
    for option in options:
        key, _, text = (part.strip() for part in option.partition("="))
        if not key or key in grid or not all(part.strip() for part in text.split(",")):
            raise InputError(
                f'"{option}" must give a key once, with its values, as in '
                '"repair.behind_cover=0 mm,10 mm".',
                "--vary",
            )
        whole = parse_settings([option])[key]
        parts = (parse_settings([f"{key}={part}"])[key] for part in text.split(","))
        grid[key] = whole if isinstance(whole, list) else list(parts)
    return grid
