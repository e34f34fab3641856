"""The prior: the uncertain keys that the observations can update. The others stay as they are."""

from collections.abc import Iterable

from chlorfem import limits
from chlorfem.case import Case
from chlorfem.case.checks.observations import past_repairs, readings_of
from chlorfem.errors import InputError
from chlorfem.structure.damage import cracks_feed_back
from chlorfem.uncertainty.distributions import Joint
from chlorfem.uncertainty.parallel.checkpoint import fingerprint


def with_parents(case: Case, materials: Iterable[str]) -> list[str]:
    """Those materials, and the ones that they take keys from."""
    names = list(materials)
    for name in names:  # the list grows
        if (parent := case.materials[name].like) and parent not in names:
            names.append(parent)
    return names


def _materials(case: Case) -> list[str]:
    """Those whose keys have shaped the member so far."""
    built = [case.section.material, *getattr(case.section, "materials", {}).values()]
    return with_parents(case, [*built, *case.repair_materials[: len(past_repairs(case))]])


def _tables(case: Case) -> list[str]:
    """The tables, but for materials, that shaped what was observed."""
    assert case.observations is not None
    inspected, cracked = bool(case.observations.inspections), cracks_feed_back(case)
    tables = ["section", "exposure", "initial"] + ["repair"] * bool(past_repairs(case))
    tables += ["physics"] * bool(case.physics)
    return tables + ["corrosion"] * (inspected or cracked) + ["capacity"] * cracked


def prior_of(case: Case) -> Joint:
    """Those keys, and any that are correlated with them."""
    assert case.observations is not None
    whole, seen, tables = Joint.of(case), case.observations, _tables(case)
    measured = [readings_of(case, each)[0].key for each in seen.measurements]
    unseen = () if {"corrosion", "repair"} & set(tables) else ("section", "cover")

    def is_updated(place: int) -> bool:
        variable = whole.variables[place]
        path = variable.quantity.path
        if variable.key in measured or not seen.latest or path == unseen:
            return variable.key in measured
        return path[1] in _materials(case) if path[0] == "materials" else path[0] in tables

    places = sorted(
        place for each in whole.families if any(map(is_updated, each)) for place in each
    )
    if not 1 <= len(places) <= limits.UPDATED_VARIABLES:
        raise InputError(
            f"has {len(places)} keys that the observations can update. List from 1 to "
            f"{limits.UPDATED_VARIABLES}, such as the diffusion coefficient and the surface "
            "chloride.",
            "uncertain",
        )
    return whole.only([whole.keys[place] for place in places])


def identity_of(case: Case, prior: Joint) -> str:
    """A digest of all that a posterior depends on. Later repairs and `life` may change."""
    assert case.observations is not None
    tables = {name: getattr(case, name) for name in _tables(case)}
    if case.repair and "repair" in tables:
        made = {"when": [*map(round, past_repairs(case))], "every": None, "material": None}
        tables["repair"] = case.repair.model_copy(update=made)
    laws = [
        (each.key, each.family, each.mean, each.sd, each.lower, each.upper)
        for each in prior.variables
    ]
    materials = [case.materials[name] for name in _materials(case)]
    seen = case.observations.model_copy(update={"draws": None})
    return fingerprint([tables, materials, seen, laws, sorted(prior.pairs.items())])
