"""The command line: one file a command, each a thin layer over the Python API.

These files import nothing heavy until their command runs, so that `--help` is instant.
"""

import atexit
import gc
import os
from typing import Annotated

import typer

from chlorfem.cli import assess, check, compare, doctor, fit, mesh, new, plan, run, sample
from chlorfem.cli.command import Command
from chlorfem.cli.failure import handled
from chlorfem.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    new.new,
    check.check,
    mesh.mesh,
    run.run,
    sample.sample,
    plan.plan,
    compare.compare,
    assess.assess,
    fit.fit,
    doctor.doctor,
):
    # Without `short_help`, the list of commands would cut each sentence short.
    app.command(cls=Command, short_help=command.__doc__)(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"chlorfem {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    """Chloride ingress, service life and repair of reinforced concrete, by finite elements.

    Corrosion initiation (depassivation) occurs when chloride at the steel reaches the chloride
    threshold (critical chloride content). A case file describes the member and its exposure.

    To begin, type `chlorfem new column` and then `chlorfem run column.toml`.
    """


def _tune_process() -> None:
    """Settings for a process that runs nothing but chlorfem."""
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # work is shared by ranks, never by BLAS threads
    # The libraries make a million lasting objects, and searching them for cycles while they load
    # and again at exit would be a good part of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit with its status."""
    if arguments is None:
        _tune_process()
    with handled():
        app(arguments, prog_name="chlorfem")
