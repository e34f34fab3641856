"""The command line: one file a command, each a thin layer over the Python API.

These files import nothing heavy until their command runs, so that `--help` is instant.
"""

from typing import Annotated

import typer

from chlorfem import __version__
from chlorfem.cli import check, doctor, mesh, new, run
from chlorfem.cli.failure import handled

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (new.new, check.check, mesh.mesh, run.run, doctor.doctor):
    app.command()(command)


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
    """When does reinforced concrete in salt start to corrode, and when does it need repair?

    To begin: chlorfem new column, then chlorfem run column.toml
    """


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit with its status."""
    with handled():
        app(arguments, prog_name="chlorfem")
