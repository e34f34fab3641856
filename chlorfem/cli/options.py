"""The arguments and options that commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from chlorfem.errors import InputError

if TYPE_CHECKING:
    from chlorfem.case import Case


def _probability(text: str) -> float:
    number = text.strip().removesuffix("%")
    try:
        return float(number) / (100 if "%" in text else 1)
    except ValueError:
        raise InputError(f'"{text}" is not a probability. Give 0.1, or 10%.', "--risk") from None


CaseFile = Annotated[str, typer.Argument(metavar="CASE", help="The case file.", show_default=False)]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help='Change a key of the case, as in --set "section.cover=60 mm". May be repeated.',
    ),
]
Engine = Annotated[
    str | None,
    typer.Option(
        "--engine",
        metavar="NAME",
        help="Finite element engine: auto, compiled or dolfinx. Default: as in the case.",
    ),
]
Out = Annotated[
    str | None,
    typer.Option("--out", metavar="DIR", help="Folder for the results. Default: a folder in out/."),
]
Seed = Annotated[int, typer.Option("--seed", metavar="S", help="Seed of the random numbers.")]
Method = Annotated[
    str,
    typer.Option(
        "--method",
        metavar="NAME",
        help="Sampling method: sobol, lhs (Latin hypercube), monte-carlo or antithetic.",
    ),
]
Fresh = Annotated[
    bool,
    typer.Option(
        "--fresh", help="Discard the samples saved in the results folder, and start again."
    ),
]
Posterior = Annotated[
    str | None,
    typer.Option(
        "--posterior",
        metavar="DIR",
        help="Reuse the Bayesian update (posterior) saved in this results folder.",
    ),
]
Workers = Annotated[
    int | None,
    typer.Option(
        "--workers",
        metavar="N",
        help="Number of processes on this machine. Default: one for each usable CPU core.",
    ),
]
Risk = Annotated[
    float | None,
    typer.Option(
        "--risk",
        metavar="P",
        parser=_probability,
        help="Limit on the probability of corrosion at any time, as in 0.05 or 5%. Default: 0.1.",
    ),
]
Index = Annotated[
    float | None,
    typer.Option("--index", metavar="BETA", help="Target reliability index, in place of --risk."),
]
WholeYears = Annotated[
    bool, typer.Option("--whole-years", help="Plan repairs only at whole years.")
]
PlanSamples = Annotated[
    int | None,
    typer.Option(
        "-n",
        "--samples",
        metavar="N",
        help=(
            "Number of samples to find the plan, and again to check it. Default: 2048, or more "
            "for a small probability limit."
        ),
    ),
]


def read_case(path: str, settings: list[str] | None, engine: str | None) -> "Case":
    from chlorfem.api.inputs import prepare
    from chlorfem.runtime import read_on_all

    return read_on_all(lambda: prepare(path, overrides(settings), engine))


def overrides(settings: list[str] | None) -> dict[str, Any]:
    from chlorfem.case.overrides import parse_settings

    return parse_settings(settings or ())


def out_folder(out: str | None, source: str, command: str = "run") -> Path:
    """The folder given, or else out/NAME for `run` and out/NAME-COMMAND for other commands."""
    if out is None:
        name = Path(source).stem.strip(".") or "case"
        return Path("out", name if command == "run" else f"{name}-{command}")
    if not out.strip():
        raise InputError("is empty. Give the path of a folder.", "--out")
    return Path(out)
