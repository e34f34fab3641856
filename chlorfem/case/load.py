"""From a case file, or its keys in a dictionary, to a validated case."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from chlorfem import limits
from chlorfem.case.checks import check_case
from chlorfem.case.error_messages import explain
from chlorfem.case.idle_keys import command_warnings
from chlorfem.case.loaded import Loaded, overridden_keys
from chlorfem.case.overrides import override
from chlorfem.case.presets import expand
from chlorfem.case.schema import FORMAT, Case, Origin
from chlorfem.errors import InputError, blame
from chlorfem.tables.text import unicode_form

CaseLike = Case | str | os.PathLike[str] | Mapping[str, Any]  # what a command takes as its case


def load_case(source: CaseLike, overrides: Mapping[str, Any] | None = None) -> Case:
    """Read and validate a case.

    Args:
        source: The path of a TOML case file, a dictionary of the same keys, or another case. Paths
            in a dictionary are relative to the working directory.
        overrides: New values by dotted key, written as in the file, such as `{"section.cover": "60
            mm"}`. A value of `None` removes the key. Here and in a dictionary, a value may also be
            a pint quantity, a NumPy number or array, or one of `chlorfem.case.objects`.

    Returns:
        The case, in SI units.

    Raises:
        InputError: If the case cannot be read or is not valid. The message names the key.
    """
    if isinstance(source, Case):
        if not overrides:
            return source
        origin = source.origin
    elif isinstance(source, Mapping):
        origin = Origin("", Path.cwd(), source)
    else:
        path = Path(source)
        with blame(str(path)):
            origin = Origin(str(path), path.absolute().parent, read_toml(path))
    with blame(origin.name):
        try:
            written = override(origin.written, overrides or {})
            keys = tuple(dict.fromkeys((*overridden_keys(origin), *(overrides or ()))))
            return _validate(Loaded(origin.name, origin.folder, written, overridden=keys))
        except RecursionError:
            raise InputError(
                "has tables, or a chain of `like` materials, nested too deeply."
            ) from None


def _validate(origin: Loaded) -> Case:
    data = dict(origin.written)
    version = data.get("format")
    if version is None:
        raise InputError(f"is missing. Start the file with format = {FORMAT}.", "format")
    if type(version) is int and version > FORMAT:
        raise InputError(
            f"is {version}, but this chlorfem reads format {FORMAT}. Upgrade chlorfem.", "format"
        )
    data, presets = expand(data)
    try:
        case = Case.model_validate(data, context={"folder": origin.folder})
    except ValidationError as error:
        raise explain(error, data) from None
    case._origin = origin = replace(origin, presets=presets)
    check_case(case)
    case._origin = replace(origin, warnings=command_warnings(case, "run"))
    return case


def read_toml(path: Path) -> dict[str, Any]:
    """The keys of a TOML file, however its editor encoded it and ended its lines."""
    try:
        with path.open("rb") as file:
            raw = file.read(limits.CASE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the path.") from None
    if len(raw) > limits.CASE_BYTES:
        raise InputError(f"is over {limits.CASE_BYTES // 10**6} MB, too large for a case file.")
    text = re.sub(r"\r\n?", "\n", _decode(raw)).lstrip("\ufeff").rstrip("\x1a\x00")
    try:
        return tomllib.loads(text.replace("\xa0", " "))
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_problem(str(error), text)) from None
    except (RecursionError, ValueError):
        raise InputError("is not valid TOML: a value is nested too deep or too long.") from None


def _decode(raw: bytes) -> str:
    encoding = unicode_form(raw)
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line} is not in the {encoding.upper()} encoding. Save the file as UTF-8."
        ) from None


def _syntax_problem(message: str, text: str) -> str:
    position = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(position[1]) - 1].strip() if position else ""
    if re.search("[“”‘’„]", line):
        hint = 'Use straight quotes (").'
    elif "\\" in line:
        hint = "Write paths with forward slashes."
    elif re.search(r"=\s*-?\d+,\d", line):
        hint = "Use a decimal point."
    elif re.search(r"=\s*[-\d.]+\s*[^\d\s#,.}\]]", line):
        hint = 'Put a value that has a unit in quotes, as in "50 mm".'
    else:
        hint = ""
    return f"is not valid TOML: {message}. {hint}".strip() + (f"\n  {line[:120]}" if line else "")
