"""`chlorfem compare`: ranking of repair strategies."""

from functools import partial
from typing import Annotated, Any

import typer

import chlorfem
from chlorfem.cli import options
from chlorfem.cli.progress import follow
from chlorfem.errors import InputError


def compare(
    cases: Annotated[
        list[str],
        typer.Argument(
            metavar="CASE", help="The case files, one for each strategy.", show_default=False
        ),
    ],
    vary: Annotated[
        list[str] | None,
        typer.Option(
            "--vary",
            metavar="KEY=A,B",
            help=(
                'Compare several values of a key, as in --vary "repair.shape=uniform,circular". '
                "May be repeated."
            ),
        ),
    ] = None,
    weights: Annotated[
        str | None,
        typer.Option(
            "--weights",
            metavar="A,B,C",
            help="Weights of cost, CO2 and waste in the ranking. Default: 0.5,0.25,0.25.",
        ),
    ] = None,
    risk: options.Risk = None,
    index: options.Index = None,
    whole_years: options.WholeYears = False,
    n: options.PlanSamples = None,
    seed: options.Seed = 0,
    method: options.Method = "sobol",
    out: options.Out = None,
    workers: options.Workers = None,
    settings: options.Settings = None,
    engine: options.Engine = None,
) -> None:
    """Rank repair strategies by life-cycle cost, CO2 and waste, at one probability limit."""
    folder = options.out_folder(out, cases[0], "compare")
    shares: Any = None if weights is None else weights.split(",")
    work = partial(
        chlorfem.compare,
        cases,
        options.overrides(settings),
        vary=_grid(vary or []),
        weights=shares,
        risk=risk,
        index=index,
        whole_years=whole_years,
        n=n,
        seed=seed,
        method=method,
        engine=engine,
        workers=workers,
    )
    follow("Planning", work, folder)


def _grid(varied: list[str]) -> dict[str, list[Any]]:
    """The values are a TOML list, or else stand between commas, each read as `--set` reads it."""
    from chlorfem.case.overrides import parse_settings

    grid = {}
    for option in varied:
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
