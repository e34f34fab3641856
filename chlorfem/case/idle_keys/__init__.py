"""Warnings of keys that have no effect on the result ("idle" keys), and of assumed values.

`dependence` works out what the equations of a case depend on. From that, the three modules `of_*`
say which keys have no effect, `written` finds those that the user wrote, and `assumptions` finds
the assumed values and the missing distributions among the rest.
"""

from collections.abc import Iterable, Iterator, Sequence

from chlorfem.case.checks.practice import practice_warnings
from chlorfem.case.idle_keys.assumptions import assumption_warnings
from chlorfem.case.idle_keys.dependence import Command, Dependence, Idle
from chlorfem.case.idle_keys.of_exposure import idle_applications, idle_in_exposure
from chlorfem.case.idle_keys.of_materials import idle_in_materials
from chlorfem.case.idle_keys.of_member import idle_in_member
from chlorfem.case.idle_keys.written import UNPLACED, Rules, written_idle
from chlorfem.case.loaded import Loaded
from chlorfem.case.presets.filling import dotted
from chlorfem.case.schema import Case


def idle_keys(case: Case, command: Command = "run") -> dict[str, str]:
    """Each written key that cannot affect the answer of a command, with the reason."""
    facts = Dependence(case, command)
    return {each.key: each.reason for each in written_idle(facts, _rules(facts))}


def key_warnings(case: Case) -> tuple[str, ...]:
    """The warnings of `run`. They are found when a case is loaded, not for each sample."""
    origin = case.origin
    return origin.warnings if isinstance(origin, Loaded) else command_warnings(case, "run")


def command_warnings(case: Case, command: Command, inputs: Iterable[str] = ()) -> tuple[str, ...]:
    """`inputs` are keys that vary although [uncertain] does not list them."""
    facts = Dependence(case, command, tuple(inputs))
    rules = _rules(facts)
    return (
        *practice_warnings(case),
        *assumption_warnings(facts, rules),
        *idle_applications(facts),
        *_listing(written_idle(facts, rules)),
    )


def unplaced_warning(material: str) -> str:
    """The warning for a material that is nowhere in the member."""
    return _sentence([dotted("materials", material)], UNPLACED)


def _sentence(keys: Sequence[str], reason: str) -> str:
    return f"{', '.join(keys)} {'has' if len(keys) == 1 else 'have'} no effect: {reason}."


def _rules(facts: Dependence) -> Rules:
    return Rules([*idle_in_member(facts), *idle_in_exposure(facts), *idle_in_materials(facts)])


def _listing(found: Sequence[Idle]) -> Iterator[str]:
    """A routine key raises no warning of its own, and is named only beside another."""
    by_reason: dict[str, list[str]] = {}
    for each in found:
        if not each.routine:
            by_reason.setdefault(each.reason, []).append(each.key)
    unplaced = by_reason.pop(UNPLACED, [])
    yield from (_sentence([key], UNPLACED) for key in unplaced)
    for reason, keys in by_reason.items():
        yield _sentence(keys, reason)
    if by_reason and (others := [each.key for each in found if each.routine]):
        yield f"Other keys that cannot affect this answer: {', '.join(others)}."
