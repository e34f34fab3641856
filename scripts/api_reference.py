"""Write docs/reference.md from the docstrings of every name that an `__all__` lists."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import griffe

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "reference.md"
INTRODUCTION = """\
# Python reference

This is the public interface: the names in the `__all__` of each module below. A program that uses
only these keeps working in later versions. Everything else may change. Former paths and names,
such as `chlorfem.uncertainty.runner` and `chlorfem.life.Life`, can still be imported.
`make docs` writes this page from the docstrings. For a first look, see [Commands](commands.md).

Numbers are in SI units, with times in seconds, unless a name ends in its unit, as `repair_years`
does. A `Case` has the keys of the [case file](case-file.md) as its attributes.
"""
_WIDTH = 96


def public_modules() -> list[griffe.Module]:
    """The source is read, not imported, so DOLFINx need not be installed."""
    package = griffe.load("chlorfem", search_paths=[ROOT], docstring_parser="google")
    return sorted((each for each in _modules(package) if each.exports), key=lambda each: each.path)


def _modules(module: griffe.Module) -> Iterator[griffe.Module]:
    yield module
    for member in module.members.values():
        if not member.is_alias and member.is_module:
            yield from _modules(member)


def _definition(module: griffe.Module, name: str) -> griffe.Object:
    """Follow imports to the definition. A function may have the name of its own module."""
    member = module.members[name]
    if member.is_alias:
        parent, _, name = member.target_path.rpartition(".")
        return _definition(module.modules_collection[parent], name)
    return _definition(member, name) if member.is_module else member


def _parameters(parameters: griffe.Parameters) -> Iterator[str]:
    starred = False
    for each in parameters:
        if each.name in ("self", "cls") or str(each.annotation) == "Never":
            continue
        if each.kind is griffe.ParameterKind.var_keyword:
            yield f"**{each.name}"
            continue
        if each.kind is griffe.ParameterKind.keyword_only and not starred:
            starred = True
            yield "*"
        yield each.name if each.default is None else f"{each.name}={each.default}"


def _signature(name: str, function: griffe.Function) -> str:
    parameters = list(_parameters(function.parameters))
    result = "" if function.name == "__init__" else f" -> {function.returns}"
    line = f"{name}({', '.join(parameters)}){result}"
    if len(line) > _WIDTH:
        line = f"{name}(\n" + "".join(f"    {each},\n" for each in parameters) + f"){result}"
    return line.replace("'", '"')


def _one_line(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


def _table(heading: str, rows: dict[str, str]) -> str:
    lines = [f"| `{name}` | {_one_line(meaning)} |" for name, meaning in rows.items()]
    return "\n".join([f"| {heading} | Meaning |", "|---|---|", *lines])


def _docstring(item: griffe.Object) -> Iterator[str]:
    """The paragraphs of a docstring, without its attributes."""
    if not item.docstring:
        raise SystemExit(f"{item.path} is public, and needs a docstring.")
    for section in item.docstring.parse("google", returns_named_value=False):
        match section.kind.value:
            case "text":
                yield section.value
            case "parameters":
                yield _table("Argument", {each.name: each.description for each in section.value})
            case "returns":
                yield "Returns: " + _one_line(" ".join(each.description for each in section.value))
            case "raises":
                for each in section.value:
                    yield f"Raises `{each.annotation}`: {_one_line(each.description)}"


def _comment(attribute: griffe.Attribute) -> str:
    line = attribute.lines_collection[attribute.filepath][attribute.endlineno - 1]
    return line.partition("  # ")[2]


def _members(owner: griffe.Class) -> dict[str, str]:
    """The attributes and methods that are documented, by a docstring or a comment."""
    sections = (each for each in owner.docstring.parsed if each.kind.value == "attributes")
    rows = {row.name: row.description for section in sections for row in section.value}
    for name, member in owner.members.items():
        if name.startswith("_") or name in rows or member.is_alias:
            continue
        if member.is_function:
            name = f"{name}({', '.join(_parameters(member.parameters))})"
        if member.docstring:
            rows[name] = re.sub(r"\n\n(Args|Returns):.*", "", member.docstring.value, flags=re.S)
        elif member.is_attribute and _comment(member):
            rows[name] = _comment(member)
    return rows


def _entry(item: griffe.Object) -> Iterator[str]:
    yield f"### `{item.name}`"
    call = item if item.is_function else item.members.get("__init__")
    if call and "dataclass" not in item.labels:
        yield f"<!-- fragment -->\n```python\n{_signature(item.name, call)}\n```"
    yield from _docstring(item)
    is_table = item.is_class and "WrittenTable" in map(str, item.bases)  # see case-file.md
    if item.is_class and not is_table and (rows := _members(item)):
        yield _table("Member", rows)


def _overview(module: griffe.Module) -> Iterator[str]:
    """A package's docstring, without the paragraphs that guide contributors to its modules."""
    inside = {each.name for each in _modules(module)} - set(module.exports)
    for paragraph in module.docstring.value.split("\n\n"):
        if inside.isdisjoint(re.findall(r"`(\w+)`", paragraph)):
            yield paragraph


def _module(module: griffe.Module, seen: dict[str, str]) -> Iterator[str]:
    yield f"## `{module.path}`"
    yield from _overview(module)
    items = [_definition(module, str(name)) for name in module.exports]
    if again := [f"`{seen[each.path]}`" for each in items if each.path in seen]:
        yield f"It also offers {' and '.join(again)}."
    items = [each for each in items if each.path not in seen]
    seen |= {each.path: f"{module.path}.{each.name}" for each in items}
    if values := [each for each in items if each.is_attribute]:
        rows = (f"| `{x.name}` | `{_one_line(str(x.value))}` | {_comment(x)} |" for x in values)
        yield "\n".join(["| Name | Value | Unit or meaning |", "|---|---|---|", *rows])
    for item in sorted(items, key=lambda each: each.is_class):
        if not item.is_attribute:
            yield from _entry(item)


def reference() -> str:
    seen: dict[str, str] = {}
    blocks = [block for module in public_modules() for block in _module(module, seen)]
    return "\n\n".join([INTRODUCTION.rstrip(), *blocks]) + "\n"


if __name__ == "__main__":
    sys.exit(not PAGE.write_text(reference(), encoding="utf-8"))
