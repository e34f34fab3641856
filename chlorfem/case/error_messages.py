"""Pydantic's validation errors, reworded to name the key and the fix."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from chlorfem.errors import InputError, suggest

_MOST_SHOWN = 8
_NEEDS = {
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
    "float_type": "a number",
    "float_parsing": "a number",
    "tuple_type": "a list in square brackets",
    "list_type": "a list in square brackets",
    "dict_type": "a table of keys",
    "model_type": "a table of keys",
    "model_attributes_type": "a table of keys",
}


def explain(error: ValidationError, data: Mapping[str, Any]) -> InputError:
    """One error that carries the first finding's key, and lists the others below it."""
    findings = error.errors()
    # A list whose items failed is also reported as too short, which would only confuse.
    findings = [
        finding
        for finding in findings
        if finding["type"] != "too_short"
        or len(finding["input"]) < finding.get("ctx", {}).get("min_length", 0)
    ] or findings
    first, *others = (_reword(finding, data) for finding in findings[:_MOST_SHOWN])
    return InputError("\n".join([first.problem, *map(str, others)]), first.key)


def _dotted(location: tuple[str | int, ...], data: Any, missing: bool) -> str:
    """The location as the user wrote it, without the labels pydantic adds for unions."""
    parts = []
    for position, step in enumerate(location):
        in_list = isinstance(data, list | tuple) and isinstance(step, int) and step < len(data)
        if in_list or (isinstance(data, Mapping) and step in data):
            data = data[step]
        elif not (missing and position == len(location) - 1):
            continue
        parts.append(str(step))
    return ".".join(parts)


def _reword(finding: Any, data: Mapping[str, Any]) -> InputError:
    kind, context = finding["type"], finding.get("ctx", {})
    key, inner = _dotted(finding["loc"], data, kind == "missing"), ""
    if isinstance(context.get("error"), InputError):
        problem, inner = context["error"].problem, context["error"].key
    elif kind == "missing":
        problem = "is missing. Add it; `chlorfem new` writes a case with every needed key."
    elif kind == "union_tag_not_found":
        problem, inner = "is missing. Add it.", context["discriminator"].strip("'")
    elif kind == "union_tag_invalid":
        problem = _not_a_choice(context["tag"], context["expected_tags"])
        inner = context["discriminator"].strip("'")
    elif kind == "literal_error":
        problem = _not_a_choice(finding["input"], context["expected"])
    elif kind == "too_short":
        problem = f"needs at least {context['min_length']} entries."
    elif kind == "too_long":
        problem = f"has too many entries. The limit is {context['max_length']}."
    elif kind in _NEEDS:
        problem = f"needs {_NEEDS[kind]}, not {finding['input']!r:.60}."
    else:
        problem = finding["msg"][0].lower() + finding["msg"][1:] + "."
    return InputError(problem, ".".join(part for part in (key, inner) if part))


def _not_a_choice(given: object, expected: str) -> str:
    choices = re.findall(r"'([^']*)'", expected)
    hint = suggest(given, choices) if choices else f"Write {expected}."
    return f'"{given}" is not one of the choices. {hint}'
