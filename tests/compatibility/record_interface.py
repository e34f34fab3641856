"""Print, as JSON, what the chlorfem that Python finds offers to programs.

release-1-interface.json is this script's output in a checkout of commit 013949e.
"""

import ast
import inspect
import json
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import typer

import chlorfem
import chlorfem.cli

# What that commit's manual names, beside the `__all__` lists. None stands for a whole module.
IN_THE_MANUAL = {
    "chlorfem.case.values": ["with_values"],
    "chlorfem.constants": None,
    "chlorfem.laws.ops": None,
    "chlorfem.report.sample.extras": ["extras_of"],
    "chlorfem.runtime": ["load_dolfinx"],
    "chlorfem.transport.dolfinx.forms": ["chloride"],
    "chlorfem.transport.setup": ["build_model"],
    "chlorfem.uncertainty.bands": None,
}


def arguments_of(function):
    """Each argument as `name`, `name=default` or `*name`, with `:` first if it is keyword-only."""
    found = []
    for each in inspect.signature(function).parameters.values():
        mark = {each.KEYWORD_ONLY: ":", each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}
        plain = isinstance(each.default, str | int | float | tuple | None)
        default = "" if each.default is each.empty else f"={each.default!r}" if plain else "=..."
        found.append(f"{mark.get(each.kind, '')}{each.name}{default}")
    return " ".join(found)


def describe(item):
    """The arguments of a function, or of a class and its methods, by name; "" is the call."""
    if inspect.isfunction(item):
        return {"": arguments_of(item)}
    if not inspect.isclass(item) or not item.__module__.startswith("chlorfem"):
        return {}
    ours = [each for each in item.__mro__ if each.__module__.startswith("chlorfem")]
    names = {name for each in ours for name in (*vars(each), *inspect.get_annotations(each))}
    found = {"": arguments_of(item)} if names & {"__init__", "_fields"} else {}
    for name in sorted(name for name in names if not name.startswith(("_", "model_"))):
        member = getattr(item, name, None)
        found[name] = arguments_of(member) if inspect.isfunction(member) else None
    return found


def commands():
    group = typer.main.get_command(chlorfem.cli.app)
    return {
        name: " ".join(flag for each in command.params for flag in each.opts + each.secondary_opts)
        for name, command in group.commands.items()
    }


def _offered(modules):
    offered = {}
    for name in modules:
        source = Path(import_module(name).__file__).read_text("utf-8")
        listed = IN_THE_MANUAL.get(name, getattr(import_module(name), "__all__", []))
        own = re.findall(r"^(?:def |class |(?=\w+ = ))([A-Za-z]\w*)", source, re.MULTILINE)
        offered[name] = set(own if listed is None else listed)
    for script in Path(chlorfem.__file__).parents[1].glob("studies/*/*.py"):
        for node in ast.walk(ast.parse(script.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("chlorfem"):
                offered[node.module] |= {each.name for each in node.names}
    return {
        f"{module}:{name}": describe(getattr(import_module(module), name))
        for module, names in offered.items()
        for name in sorted(names)
    }


if __name__ == "__main__":
    found = [each.name for each in pkgutil.walk_packages(chlorfem.__path__, "chlorfem.")]
    modules = ["chlorfem", *(name for name in found if not re.search("__main__|worker$", name))]
    print(json.dumps({"names": _offered(modules), "commands": commands()}, indent=1))
