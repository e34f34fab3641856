"""The decision tree of [assess]: which rule applies, and checks that one always does."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from chlorfem.case.schema.assess import NOTHING, Assess, Inspection, Rule
from chlorfem.constants import YEAR
from chlorfem.errors import InputError, suggest

State = tuple[str, bool]  # the last action, and whether it has expired
Findings = tuple[bool, bool]  # corrosion, delamination

SLACK = 1.0  # seconds within which two times are the same


class Situation(NamedTuple):
    after: str
    expired: bool
    corrosion: bool
    delamination: bool
    remaining: float


def fits(rule: Rule, now: Situation) -> bool:
    return (
        (rule.after is None or now.after in rule.after)
        and rule.expired in (None, now.expired)
        and rule.damage in (None, now.corrosion or now.delamination)
        and rule.corrosion in (None, now.corrosion)
        and rule.delamination in (None, now.delamination)
        and (rule.remaining_at_least is None or now.remaining + SLACK >= rule.remaining_at_least)
        and (rule.remaining_under is None or now.remaining + SLACK < rule.remaining_under)
    )


def first_fit(rules: Sequence[Rule], now: Situation) -> int | None:
    return next((index for index, rule in enumerate(rules) if fits(rule, now)), None)


def inspection_count(inspection: Inspection, life: float) -> int:
    """The number of inspections before the end of the analysis period."""
    last = min((inspection.until or math.inf) + SLACK, life - SLACK)
    return max(
        math.floor((last - (inspection.first or inspection.every)) / inspection.every) + 1, 0
    )


def check_tree(assess: Assess, life: float) -> tuple[str, ...]:
    """Refuse unknown names, rules that can never hold and gaps. Give the warnings."""
    _check_names(assess)
    rules = assess.rules
    anywhere = _situations(_all_states(assess), _findings(True, True), rules, math.inf)
    _check_shadows(rules, list(anywhere))
    if not assess.inspections:
        return ("There are no inspections, so nothing is ever repaired.",) if rules else ()
    used = _walk(assess, life)
    return tuple(
        f"assess.rules.{index} never applies in this case: no inspection detects the damage that "
        "it asks for, no other rule leads to its state, or the analysis period is too short."
        for index, rule in enumerate(rules)
        if index not in used and rule.do != NOTHING
    )


def _check_names(assess: Assess) -> None:
    if NOTHING in assess.actions:
        raise InputError(
            "is a reserved word in the rules. Rename the action.", f"assess.actions.{NOTHING}"
        )
    known = [*assess.actions, NOTHING]
    for index, rule in enumerate(assess.rules):
        for key, name in (("do", rule.do), *(("after", name) for name in rule.after or ())):
            if name not in known:
                problem = f'there is no action "{name}". {suggest(name, known)}'
                raise InputError(problem, f"assess.rules.{index}.{key}")


def _states_of(assess: Assess, name: str) -> list[State]:
    expires = name != NOTHING and assess.actions[name].service_life is not None
    return [(name, False), (name, True)] if expires else [(name, False)]


def _all_states(assess: Assess) -> list[State]:
    return [state for name in (NOTHING, *assess.actions) for state in _states_of(assess, name)]


def _findings(corrosion: bool, delamination: bool) -> list[Findings]:
    return list(product(sorted({False, corrosion}), sorted({False, delamination})))


def _edges(rules: Sequence[Rule], life: float) -> list[float]:
    """The starts of the ranges of remaining time within which no rule changes its answer."""
    given = (edge for rule in rules for edge in (rule.remaining_at_least, rule.remaining_under))
    return sorted({0.0, *(edge for edge in given if edge and edge < life)})


def _situations(
    states: Iterable[State], findings: list[Findings], rules: Sequence[Rule], life: float
) -> Iterator[Situation]:
    for state, found, remaining in product(states, findings, _edges(rules, life)):
        yield Situation(*state, *found, remaining)


def _check_shadows(rules: Sequence[Rule], situations: list[Situation]) -> None:
    winners = [first_fit(rules, each) for each in situations]
    for index in sorted(set(range(len(rules))).difference(winners)):
        earlier = {
            won for won, now in zip(winners, situations, strict=True) if fits(rules[index], now)
        }
        if earlier:
            names = ", ".join(
                f"assess.rules.{each}" for each in sorted(each or 0 for each in earlier)
            )
            problem = (
                "is never reached, since every situation that it covers is already covered by "
                f"{names}. Move it up, or remove it."
            )
        else:
            problem = (
                "has conditions that cannot hold together. Check the remaining time and the "
                "findings; only an action with a service_life can expire."
            )
        raise InputError(problem, f"assess.rules.{index}")


def _walk(assess: Assess, life: float) -> set[int]:
    """The rules that apply in some state that the tree leads to. Raises at the first gap."""
    seen = {measure for each in assess.inspections.values() for measure in each.sees}
    findings = _findings("corrosion" in seen, "delamination" in seen)
    rules, names, used = assess.rules, [NOTHING], set()
    for name in names:
        for now in _situations(_states_of(assess, name), findings, rules, life):
            index = first_fit(rules, now)
            if index is None:
                raise InputError(
                    f"has a gap: no rule covers {_words(now, _edges(rules, life))}. Add a rule for "
                    f'that, or end with one that has only do = "{NOTHING}".',
                    "assess.rules",
                )
            used.add(index)
            if rules[index].do not in names:
                names.append(rules[index].do)
    return used


def _words(now: Situation, edges: list[float]) -> str:
    state = f'"{now.after}" {"has expired" if now.expired else "is in service"}'
    found = " and ".join(name for name in ("corrosion", "delamination") if getattr(now, name))
    upper = next((edge for edge in edges if edge > now.remaining), None)
    span = f"{now.remaining / YEAR:g} " + (f"to {upper / YEAR:g}" if upper else "or more")
    return (
        f"an inspection that finds {found or 'no damage'}, when "
        f"{'nothing has been repaired' if now.after == NOTHING else state}"
        + f" and {span} years remain"
        * (len(edges) > 1)
    )
