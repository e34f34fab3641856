"""Warnings of assumed values that a result depends on, and of missing distributions."""

from collections.abc import Iterator

from chlorfem.case.idle_keys.dependence import Dependence, Path
from chlorfem.case.idle_keys.of_materials import MIX_KEYS
from chlorfem.case.idle_keys.written import Rules, leaves
from chlorfem.case.presets import expand
from chlorfem.case.presets.filling import ASSUMED, dotted
from chlorfem.case.schema.exposure.chloride import BuildUp

_STEEL = ("bars", "points", "watch")


def assumption_warnings(facts: Dependence, rules: Rules) -> Iterator[str]:
    yield from _placeholders(facts)
    if keys := ", ".join(_assumed(facts, rules)):
        yield (
            f"The answer depends on assumed values, checked against no source: {keys}. "
            "Write your own values for these keys."
        )
    if facts.case.practice and facts.command != "run":
        yield from _missing_distributions(facts, rules)


def _placeholders(facts: Dependence) -> Iterator[str]:
    """A mix describes total chloride. Its water content and lack of binding are placeholders."""
    materials = facts.case.materials
    with_preset_water = [
        name for name in facts.placed if facts.is_preset("materials", name, "moisture")
    ]
    keys = [dotted("materials", name, "moisture") for name in with_preset_water]
    if len({basis.free for basis in facts.bases}) > 1:
        keys += [
            dotted("materials", name, "chloride", "binding")
            for name in facts.placed
            if materials[name].mix and materials[name].chloride.binding is None
        ]
        if not facts.water_acts:
            keys = keys[len(with_preset_water) :]
        if keys:
            yield (
                f"A placeholder value decides the answer: {', '.join(keys)}. The case converts "
                "between free and total chloride, but a mix has no binding, and its water content "
                "of 0.1 is not a measured value. Give the surface chloride and the chloride "
                'threshold on the same basis, such as "% cement", or write those keys.'
            )
            return
    elif keys and facts.water_acts:
        yield (
            f"A placeholder value decides the answer: {', '.join(keys)}. The water content of a "
            "mix, 0.1, is not a measured value, and in this case it affects the result. Write "
            "those keys."
        )
        return
    if with_preset_water and len(with_preset_water) < len(facts.placed):
        yield (
            f"The water content of 0.1 in {dotted('materials', with_preset_water[0], 'moisture')} "
            "is a placeholder value, checked against no source, and it sets how much chloride "
            "passes to the other concrete. Write the moisture table of every concrete, or of none."
        )


def _assumed(facts: Dependence, rules: Rules) -> Iterator[str]:
    origin = facts.case.origin
    for path in leaves(expand(origin.written)[0]) if ASSUMED in origin.presets.values() else ():
        placed = path[0] != "materials" or path[1] in facts.placed
        if origin.presets.get(dotted(*path)) == ASSUMED and placed and not rules.covering(path):
            yield dotted(*path)
    # A practice gives a humidity of 1 only because none of its own laws reads it.
    if facts.is_preset("exposure", "humidity") and not rules.covering(("exposure", "humidity")):
        yield "exposure.humidity"


def _missing_distributions(facts: Dependence, rules: Rules) -> Iterator[str]:
    def lacking(wanted: Iterator[tuple[Path, list[Path]]]) -> str:
        return ", ".join(
            dotted(*path)
            for path, others in wanted
            if not rules.covering(path) and not any(facts.varies(*p) for p in (path, *others))
        )

    practice, fib = facts.case.practice, facts.case.practice == "fib-34"
    if keys := lacking(_of_the_practice(facts, fib)):
        yield (
            f'A distribution that practice = "{practice}" calls for is missing: {keys}. So the '
            "probability of corrosion initiation may be much too low. A preset gives a "
            "distribution only to the values that it knows: give one in [uncertain]."
        )
    if fib and (keys := lacking(_of_the_site(facts))):
        yield (
            "fib Bulletin 34 leaves the distributions of the site's own values to you, and none "
            f"is given for {keys}."
        )


def _of_the_practice(facts: Dependence, fib: bool) -> Iterator[tuple[Path, list[Path]]]:
    """Each key that needs a distribution, with the keys whose distribution can replace it."""
    for name in facts.placed:
        for key in ("diffusivity", "ageing_exponent", *["activation_energy"] * fib):
            path = ("materials", name, "chloride", key)
            of_mix = MIX_KEYS.get(key, ()) if facts.is_preset(*path) else ()
            if facts.is_on(*path):
                yield path, [("materials", name, "mix", each) for each in of_mix]
    yield ("corrosion", "threshold"), []
    if not fib:
        yield from _of_the_site(facts)
    elif facts.is_on("exposure", "convection"):
        yield ("exposure", "convection"), []


def _of_the_site(facts: Dependence) -> Iterator[tuple[Path, list[Path]]]:
    for table, face in facts.tables.items():
        if face.chloride is not None:
            yield (*table, "chloride", *["value"] * isinstance(face.chloride, BuildUp)), []
    case = facts.case
    listed = [("section", kind) for kind in _STEEL if getattr(case.section, kind, ())]
    if not listed:
        yield ("section", "cover"), []
    elif not facts.is_on("capacity", "scatter", "bar_position"):
        yield listed[0], list(listed[1:])
