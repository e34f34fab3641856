"""`chlorfem new`: a case file to start from."""

import shlex
from typing import Annotated

import typer

import chlorfem
from chlorfem.api.new import kinds
from chlorfem.cli.terminal import say


def new(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of: {', '.join(kinds())}.")],
    file: Annotated[
        str | None, typer.Argument(metavar="FILE", help="The file to write. Default: KIND.toml.")
    ] = None,
    out: Annotated[
        str | None, typer.Option("--out", metavar="FILE", help="Another way to give FILE.")
    ] = None,
) -> None:
    """Write a case file with comments, to start from. No file is ever overwritten."""
    if file is not None and out is not None:
        raise chlorfem.InputError(
            f"cannot be used together with {file}. Name the file only once.", "--out"
        )
    path = chlorfem.new(kind, out if file is None else file)
    say(f"Wrote {path}")
    say(f"Edit it, then: chlorfem run {shlex.quote(str(path))}")
