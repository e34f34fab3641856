"""chlorfem new"""

import shlex
from typing import Annotated

import typer

import chlorfem
from chlorfem.api.new import kinds
from chlorfem.cli.terminal import say


def new(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=", ".join(kinds()) + ".")],
    file: Annotated[
        str | None, typer.Argument(metavar="FILE", help="Where to write it; else KIND.toml.")
    ] = None,
    out: Annotated[str | None, typer.Option("--out", metavar="FILE", help="The same.")] = None,
) -> None:
    """Write a commented case to start from. No file is ever overwritten."""
    if file is not None and out is not None:
        raise chlorfem.InputError(f"cannot go with {file}. Name the file once.", "--out")
    path = chlorfem.new(kind, out if file is None else file)
    say(f"Wrote {path}")
    say(f"Edit it, then: chlorfem run {shlex.quote(str(path))}")
