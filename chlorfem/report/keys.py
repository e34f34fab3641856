"""What a report says about the inputs that bear on its answer, and those that do not."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from chlorfem.case import Case
from chlorfem.case.idle_keys import command_warnings, idle_keys, key_warnings
from chlorfem.case.idle_keys.dependence import Command
from chlorfem.case.uncertain_keys import uncertain_warnings
from chlorfem.report.bundle import Bundle
from chlorfem.report.page import Section, Table
from chlorfem.transport.setup import check_model

_READS_AS: dict[str, Command] = {
    "run": "run",
    "sample": "sample",
    "plan": "plan",
    "compare": "plan",
    "assess": "assess",
}


def case_warnings(case: Case, command: Command, inputs: Iterable[str] = ()) -> tuple[str, ...]:
    """Make every check that needs no mesh, and give the warnings for a command that samples."""
    of_run = key_warnings(case)
    of_model = (each for each in check_model(case) if each not in of_run)
    return (*of_model, *command_warnings(case, command, inputs), *uncertain_warnings(case))


def idle_sections(idle: Mapping[str, str], *, brief: bool = False) -> list[Section]:
    table = Table(("Key", "Why"), list(idle.items()))
    return [Section("Keys with no effect", [table], brief)] if idle else []


def with_idle_keys(bundle: Bundle) -> Bundle:
    """The bundle, listing the written keys that affect its answer in none of its cases."""
    if bundle.command not in _READS_AS or not bundle.cases:
        return bundle
    command = "sample --chaos" if "--chaos" in bundle.options else _READS_AS[bundle.command]
    first, *others = (idle_keys(case, command) for case in bundle.cases.values())
    idle = {key: why for key, why in first.items() if all(key in each for each in others)}
    sections = list(bundle.page.sections)
    after = [n for n, each in enumerate(sections, 1) if each.title.endswith("as understood")]
    place = max(after, default=len(sections))
    sections[place:place] = idle_sections(idle)
    page = replace(bundle.page, sections=sections)
    return replace(bundle, page=page, figures={**bundle.figures, "idle_keys": list(idle)})
