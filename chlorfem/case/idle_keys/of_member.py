"""The keys outside [materials] and [exposure] that have no effect."""

from collections.abc import Iterator

from chlorfem.case.checks.decision_tree import inspection_count
from chlorfem.case.checks.observations import present
from chlorfem.case.idle_keys.dependence import Command, Dependence, Idle
from chlorfem.case.idle_keys.of_materials import STILL
from chlorfem.case.presets import expand
from chlorfem.case.schema.assess import Impact
from chlorfem.case.schema.corrosion import VuStewart
from chlorfem.case.schema.section import Slab

# The tables that only some commands read.
_READERS: dict[str, tuple[Command, ...]] = {
    "uncertain": ("sample", "plan", "assess"),
    "observations": ("sample", "plan"),
    "chaos": ("sample --chaos",),
    "reliability": ("sample",),
    "fatigue": ("run", "sample"),
    "impacts": ("plan",),
    "assess": ("assess",),
    "output": ("run",),
}
_AFTER_INITIATION = ("rate", "pitting", "cracking", "propagation", "bar_diameter")
_OF_THE_PLACE = ("shape", "depth", "behind_cover", "heights", "outline", "regions")
_OF_THE_WORK = (*_OF_THE_PLACE, "material", "initial")
_OF_REPAIRS = ("cost_per_m2", "cost_per_m2_mm", "co2_per_m3", "co2_per_m2", "waste_per_m3", "count")


def idle_in_member(facts: Dependence) -> Iterator[Idle]:
    tables = (_section, _repair, _corrosion, _impacts, _assess, _observations, _practice)
    for rule in (_of_other_commands, *tables):
        yield from rule(facts)


def _of_other_commands(facts: Dependence) -> Iterator[Idle]:
    case, command = facts.case, facts.command
    for table, readers in _READERS.items():
        if not {command, command.removesuffix(" --chaos")} & {*readers, "check"}:
            names = ", ".join(
                f"`{each}`" for each in (*readers, *["compare"] * ("plan" in readers))
            )
            yield Idle((table,), f"it is read only by {names}", routine=True)
    if command not in ("plan", "assess") or (case.capacity and case.capacity.cracked):
        return
    yield Idle(("capacity",), "it is read only by `run`, `sample`", routine=True)
    seen = case.observations.inspections if case.observations else ()
    if command == "plan" and not any(each.found.endswith("cracking") for each in seen):
        reason = "a plan limits the probability of corrosion initiation, not what follows it"
        yield from (Idle(("corrosion", key), reason, routine=True) for key in _AFTER_INITIATION)


def _lists_steel(facts: Dependence, *kinds: str) -> bool:
    return any(getattr(facts.case.section, kind, ()) for kind in kinds)


def _section(facts: Dependence) -> Iterator[Idle]:
    if _lists_steel(facts, "bars", "points", "watch"):
        yield Idle(
            ("section", "cover"),
            "the positions of the steel are listed, so change those to change the cover",
        )
    for start in (("initial",), ("repair", "initial")) if not facts.flows else ():
        yield from (Idle((*start, key), STILL) for key in ("temperature", "humidity"))
    scatter = facts.case.capacity and facts.case.capacity.scatter
    if scatter and not (scatter.outline or scatter.bar_position or scatter.bar_diameter):
        yield Idle(("capacity", "scatter", "seed"), "every standard deviation is zero")
    if scatter and scatter.seed is None and facts.command == "run":
        yield Idle(("capacity", "scatter"), "with no seed, `run` takes the section as drawn", True)


def _repair(facts: Dependence) -> Iterator[Idle]:
    case, repair = facts.case, facts.case.repair
    if repair is None:
        return
    if facts.command == "assess" or (facts.command == "check" and case.assess):
        by_rules = "in an assessment the rules decide when to repair"
        yield Idle(("repair", "when"), by_rules, routine=not repair.when)
        yield from (Idle(("repair", key), by_rules) for key in ("every", "loss"))
        named = "in an assessment repair.material is unused, since actions name their materials"
        yield Idle(("repair", "material"), named)
    if facts.repairs == 0 and facts.command == "assess":
        yield Idle(("repair",), "no rule chooses an action that places new concrete")
    elif facts.repairs is not None:
        late = "no repair is made at or after the end of the analysis period"
        yield Idle(("repair", "every"), late)
        for index in range(facts.repairs, len(repair.when or ())):
            yield Idle(("repair", "when", str(index)), late)
        for key in _OF_THE_WORK if facts.repairs == 0 else ():
            yield Idle(("repair", key), "no repair falls within the analysis period", routine=True)
        for index in range(facts.repairs, len(case.repair_materials)):
            yield Idle(("repair", "material", str(index)), "there are not that many repairs")
    if repair.when != "loss":
        yield Idle(("repair", "loss"), 'repair.when is not "loss"', facts.command == "plan")


def _corrosion(facts: Dependence) -> Iterator[Idle]:
    given, has_bars = facts.case.corrosion, _lists_steel(facts, "bars")
    if given.rate is None:
        yield Idle(("corrosion", "bar_diameter"), "with no corrosion.rate no steel is lost")
    elif has_bars and not _lists_steel(facts, "points", "watch"):
        yield Idle(("corrosion", "bar_diameter"), "each of section.bars has its own diameter")
    if not has_bars and given.bar_diameter is None:
        yield Idle(
            ("corrosion", "pitting"), "with no bar_diameter the loss of bar area is not computed"
        )
    if isinstance(given.rate, VuStewart) and given.rate.late_current is None:
        for key in ("severe_loss", "blend"):
            yield Idle(("corrosion", "rate", key), "the law has no late_current")
    if not facts.is_preset("corrosion", "threshold"):
        if not facts.is_preset("corrosion", "propagation"):
            yield Idle(
                ("corrosion", "steel"),
                "every value that it would give is also written in the case, and written values "
                "are used",
            )
        elif facts.command == "plan" and not (facts.case.observations or facts.case.capacity):
            yield Idle(
                ("corrosion", "steel"),
                "corrosion.threshold is also written in the case, and that value is used",
            )


def _impacts(facts: Dependence) -> Iterator[Idle]:
    case, repair = facts.case, facts.case.repair
    if case.impacts is None:
        return
    if not any(getattr(face.get("chloride"), "barrier", None) for face in facts.faces.values()):
        yield Idle(("impacts", "barrier_per_m2"), "no face has a barrier", routine=True)
    if present(case):
        yield Idle(("impacts", "construction_per_m2"), "costs count from the last observation")
    for name in set(case.impacts.materials).difference(case.repair_materials):
        yield Idle(("impacts", "materials", name), "no repair is made of that concrete", True)
    if repair is None:
        yield from (Idle(("impacts", key), "the case has no [repair]", True) for key in _OF_REPAIRS)
    elif repair.shape == "uniform":
        known = isinstance(case.section, Slab) or not _lists_steel(facts, "bars", "points", "watch")
        shallow = known and repair.depth and repair.depth <= (case.section.cover or 0.0)
        if shallow or repair.behind_cover == 0:
            yield Idle(("impacts", "cost_per_m2_mm"), "no repair reaches behind the cover", True)


def _assess(facts: Dependence) -> Iterator[Idle]:
    assess = facts.case.assess
    if assess is None:
        return
    for name, inspection in assess.inspections.items():
        path = ("assess", "inspections", name)
        if not inspection_count(inspection, facts.case.life) and not facts.varies(*path):
            yield Idle(path, "the first inspection falls too late, so none takes place")
    unchosen = [name for name in assess.actions if all(rule.do != name for rule in assess.rules)]
    yield from (
        Idle(("assess", "actions", name), "no rule chooses this action") for name in unchosen
    )
    certain = [name for name, impact in assess.impacts.items() if _is_certain(impact)]
    if len(certain) == len(assess.impacts):
        yield Idle(("assess", "amount_correlation"), "no amount has a distribution")
    for name, impact in assess.impacts.items():
        path = ("assess", "impacts", name)
        for other in impact.correlation:
            if {name, other} & set(certain):
                yield Idle(
                    (*path, "correlation", other),
                    "one of the two impacts has no amount with a distribution",
                )
        if assess.present:
            yield Idle((*path, "construction"), "impacts count from assess.present")
        for kind in ("first", "yearly"):
            yield from (
                Idle((*path, kind, each), "no rule chooses this action", True) for each in unchosen
            )


def _is_certain(impact: Impact) -> bool:
    amounts = (impact.construction, *impact.first.values(), *impact.yearly.values())
    return not any(each and each.distribution for each in amounts)


def _observations(facts: Dependence) -> Iterator[Idle]:
    seen = facts.case.observations
    if seen and seen.inspections and all(each.error == 0.5 for each in seen.inspections):
        yield Idle(
            ("observations", "inspections"), "with an error of 0.5 a report gives no information"
        )


def _practice(facts: Dependence) -> Iterator[Idle]:
    origin = facts.case.origin
    without = {key: value for key, value in origin.written.items() if key != "practice"}
    if facts.case.practice and expand(without)[1] == origin.presets:
        yield Idle(
            ("practice",),
            "every value that it would give is also written in the case, and written values are "
            "used",
            routine=True,
        )
