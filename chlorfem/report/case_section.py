"""What a report says about its inputs: the case as understood, and keys with no effect."""

import math
from collections.abc import Iterable
from pathlib import Path

from chlorfem.case import Case
from chlorfem.case.describe import Entry, describe
from chlorfem.case.idle_keys import command_warnings, idle_keys, key_warnings
from chlorfem.case.idle_keys.dependence import Command
from chlorfem.case.presets.filling import dotted
from chlorfem.case.schema.section import Drawn
from chlorfem.case.uncertain_keys import Variable, correlations, uncertain_warnings, variables
from chlorfem.report.body_size import size_notes
from chlorfem.report.page import Section, Table, Words
from chlorfem.report.part import Part
from chlorfem.transport.setup import check_model, exposure_notes


def title_of(case: Case) -> str:
    return case.title.strip() or Path(case.origin.name).stem or "Untitled case"


def case_section(
    case: Case, title: str = "The case as understood", *, brief: bool = False
) -> Section:
    """Every key given, every default used and every law switched off.

    A `brief` section is the subject of its page, and is printed in the terminal too.
    """
    entries = [each for each in _entries(case) if not each.key.startswith("uncertain.")]
    sources = {each.key: _source(case, each.key) for each in entries if each.status == "given"}
    given = [(each.key, each.value) for each in entries if sources.get(each.key) == ""]
    preset = [
        (each.key, each.value, sources[each.key]) for each in entries if sources.get(each.key)
    ]
    preset += [
        (each.key, "its distribution", source)
        for each in variables(case)
        if (source := _source(case, dotted("uncertain", each.key)))
    ]
    defaults = [
        (each.key, each.value, each.meaning) for each in entries if each.status == "default"
    ]
    off = [(each.key, each.meaning) for each in entries if each.status == "off"]
    tables = (
        Table(("Key", "Value"), given, "Given", folded=not brief),
        Table(("Key", "Value", "Source"), preset, "From presets"),
        Table(("Key", "Value", "Meaning"), defaults, "Defaults used"),
        Table(("Key", "Meaning"), off, "Left out, and so switched off"),
        *_uncertain_tables(case),
    )
    notes = map(Words, (*size_notes(case), *exposure_notes(case)))
    return Section(title, [*notes, *tables], brief)


def case_warnings(case: Case, command: Command, inputs: Iterable[str] = ()) -> tuple[str, ...]:
    """Make every check that needs no mesh, and give the warnings for a command that samples."""
    of_run = key_warnings(case)
    of_model = (each for each in check_model(case) if each not in of_run)
    return (*of_model, *command_warnings(case, command, inputs), *uncertain_warnings(case))


def idle_part(cases: Iterable[Case], command: Command, *, brief: bool = False) -> Part:
    """The written keys that affect the answer of a command in none of the `cases`."""
    first, *others = (idle_keys(case, command) for case in cases)
    idle = {key: why for key, why in first.items() if all(key in each for each in others)}
    section = Section("Keys with no effect", [Table(("Key", "Reason"), list(idle.items()))], brief)
    return Part(sections=[section] if idle else [], summary={"idle_keys": list(idle)})


def _entries(case: Case) -> Iterable[Entry]:
    """For a drawing, the keys as written: a note gives its unit, its faces and its bars."""
    if not isinstance(case.section, Drawn):
        return describe(case)
    entries = describe(case.model_copy(update={"section": case.section.reading.written}))
    return (each for each in entries if (each.key, each.status) != ("section.unit", "default"))


def _source(case: Case, key: str) -> str:
    """Where a preset took a key, or the table that holds it, from."""
    presets = case.origin.presets
    return presets.get(key) or presets.get(key.rpartition(".")[0], "")


def _uncertain_tables(case: Case) -> tuple[Table, Table]:
    heads = ("Key", "Distribution", "Mean", "Standard deviation", "Bounds")
    rows = [_distribution_row(each) for each in variables(case)]
    pairs = [(*pair, f"{value:g}") for pair, value in correlations(case).items()]
    return (
        Table(heads, rows, "Uncertain inputs, used when sampling"),
        Table(("Key", "With", "Coefficient"), pairs, "Correlations (of the normal scores)"),
    )


def _distribution_row(variable: Variable) -> tuple[str, ...]:
    show = variable.quantity.show
    ends = (("from", variable.lower), ("to", variable.upper))
    bounds = " ".join(f"{word} {show(end)}" for word, end in ends if math.isfinite(end))
    spread = show(variable.sd, difference=True)
    return variable.key, variable.family, show(variable.mean), spread, bounds or "none"
