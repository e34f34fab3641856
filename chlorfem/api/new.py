"""Writing a case to start from."""

import os
from pathlib import Path

from chlorfem.errors import InputError, suggest
from chlorfem.runtime import on_root

# A new case is its kind's own tables, followed by those that all kinds have in common.
_TEMPLATES = Path(__file__).parents[1] / "case" / "templates"
_COMMON = "_common.toml"


def kinds() -> list[str]:
    return sorted(path.stem for path in _TEMPLATES.glob("[!_]*.toml"))


def new(kind: str, path: str | os.PathLike[str] | None = None) -> Path:
    """Write a case file to start from, with comments.

    Args:
        kind: The kind of case, such as "slab" or "column".
        path: The file or folder to write to. By default, `KIND.toml` in the current folder. An
            existing file is never replaced.

    Returns:
        The path of the new file.
    """
    if kind not in kinds():
        raise InputError(f'"{kind}" is not a kind of case. {suggest(kind, kinds())}', "KIND")
    text = "\n".join((_TEMPLATES / name).read_text("utf-8") for name in (f"{kind}.toml", _COMMON))
    given = os.path.expanduser(path or os.curdir)
    is_folder = os.path.isdir(given) or given.endswith(("/", os.sep))
    target = Path(given, f"{kind}.toml") if is_folder else Path(given)
    on_root(lambda: _create(target, text))
    return target


def _create(path: Path, text: str) -> None:
    if os.path.lexists(path):
        raise InputError("is already there. Give the new case another name.", source=str(path))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        problem = f"cannot be written: {error.strerror}. Choose another place."
        raise InputError(problem, source=str(path)) from None
