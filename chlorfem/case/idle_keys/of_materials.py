"""The keys of each concrete in the member that have no effect."""

import math
from collections.abc import Iterator

from chlorfem.case.idle_keys.dependence import Dependence, Idle, Path
from chlorfem.case.schema.materials import Conduction
from chlorfem.case.schema.materials.chloride import IonicEffect
from chlorfem.case.schema.materials.moisture import BazantNajjarMoisture, DarcyMoisture, OwnMoisture

STILL = 'under the "ambient" law no water moves, and the concrete has the temperature of the air'

_CANCELS = "it cancels out, since nothing binds chloride and no amount has to be converted"
_OF_AGEING = ("reference_age", "ageing_ends", "ageing_floor", "apparent")
MIX_KEYS = {
    "diffusivity": ("water_binder", "silica_fume", "migration"),
    "ageing_exponent": ("fly_ash", "slag", "binder"),
}


def idle_in_materials(facts: Dependence) -> Iterator[Idle]:
    for name in facts.placed:
        for rule in (_masses, _ageing, _climate, _moisture, _binding, _mix):
            for idle in rule(facts, name):
                yield idle._replace(path=("materials", name, *idle.path))


def _masses(facts: Dependence, name: str) -> Iterator[Idle]:
    material, bases = facts.case.materials[name], {basis.per for basis in facts.bases}
    conducts = facts.flows and isinstance(material.heat, Conduction)
    in_a_law = conducts or isinstance(material.chloride.concentration_effect, IonicEffect)
    for key, per in (("cement", "cement"), ("density", "concrete")):
        if key == "density" and in_a_law:
            continue
        if per not in bases:
            yield Idle((key,), f'no chloride is given in "% {per}"', routine=True)
        elif bases == {per} and facts.linear and facts.is_common(key):
            yield Idle((key,), f'it cancels out, since all chloride is in "% {per}"', routine=True)


def _ageing(facts: Dependence, name: str) -> Iterator[Idle]:
    material = facts.case.materials[name]
    law = material.chloride
    if not facts.is_on("materials", name, "chloride", "ageing_exponent"):
        reason = "with no ageing_exponent the diffusion coefficient does not change with age"
        yield Idle(("age",), reason, routine=True)
        yield from (Idle(("chloride", key), reason) for key in _OF_AGEING)
        return
    if law.apparent:
        yield Idle(("age",), "under apparent = true, time counts from first exposure", routine=True)
        return
    sampled: list[Path] = [("chloride", key) for key in (*_OF_AGEING, "ageing_exponent")]
    if any(facts.varies("materials", name, *each) for each in (*sampled, ("age",), ("mix",))):
        return
    oldest, ends = material.age + facts.case.life, law.ageing_ends or math.inf
    least = (law.reference_age / min(oldest, ends)) ** (law.ageing_exponent or 0.0)
    if ends >= oldest:
        yield Idle(("chloride", "ageing_ends"), "the concrete does not reach that age")
    elif least < (law.ageing_floor or 0.0):
        yield Idle(("chloride", "ageing_ends"), "ageing reaches its ageing_floor before then")
    if least > (law.ageing_floor or 0.0):
        yield Idle(
            ("chloride", "ageing_floor"),
            "the diffusion coefficient never falls that far",
            routine=True,
        )


def _climate(facts: Dependence, name: str) -> Iterator[Idle]:
    law, path = facts.case.materials[name].chloride, ("materials", name)
    for table in ("chloride", "moisture"):
        if not facts.is_on(*path, table, "activation_energy"):
            yield Idle((table, "reference_temperature"), "that law has no activation_energy")
    at_reference = math.isclose(facts.fixed_temperature or 0.0, law.reference_temperature)
    if at_reference and not facts.varies(*path, "chloride", "reference_temperature"):
        reason = "the concrete is always at its reference_temperature"
        yield Idle(("chloride", "activation_energy"), reason, routine=True)
    if facts.saturated:
        yield Idle(("chloride", "critical_humidity"), "the concrete is always saturated")
    if not facts.flows:
        yield Idle(("heat",), STILL)


def _moisture(facts: Dependence, name: str) -> Iterator[Idle]:
    material = facts.case.materials[name]
    law = material.moisture
    if not facts.water_matters:
        yield Idle(("moisture", "water_content"), _CANCELS, routine=True)
        yield from (Idle(("moisture", key), _CANCELS) for key in ("isotherm", "curing"))
    elif law.law != "bazant-najjar" and getattr(law.isotherm, "law", None) != "bsb":
        yield Idle(("moisture", "curing"), 'only the "bsb" isotherm and "bazant-najjar" use it')
    if not facts.water_acts and facts.is_common("moisture", "isotherm"):
        for scale in ("paste", "porosity"):
            yield Idle(("moisture", "isotherm", scale), _CANCELS, routine=True)
    if isinstance(law, BazantNajjarMoisture) and law.dry_ratio == 1:
        for key in ("critical_humidity", "exponent"):
            yield Idle(
                ("moisture", key),
                "with dry_ratio = 1, moisture transport does not depend on the humidity",
            )
    if isinstance(law, DarcyMoisture) and material.chloride.critical_humidity is not None:
        yield Idle(("moisture", "saturation_exponent"), "critical_humidity replaces it")
    if isinstance(law, OwnMoisture) and law.vapour is None:
        yield Idle(("moisture", "latent_heat"), "the law has no vapour")


def _binding(facts: Dependence, name: str) -> Iterator[Idle]:
    for table, size, shapes in (
        ("binding", "alpha", ("beta",)),
        ("concentration_effect", "alpha", ("beta",)),
        ("concentration_effect", "coefficient", ("exponent", "floor")),
    ):
        law = getattr(facts.case.materials[name].chloride, table)
        if hasattr(law, size) and not facts.is_on("materials", name, "chloride", table, size):
            yield from (Idle(("chloride", table, key), f"{size} is zero") for key in shapes)


def _mix(facts: Dependence, name: str) -> Iterator[Idle]:
    for derived, keys in MIX_KEYS.items():
        if not facts.is_preset("materials", name, "chloride", derived):
            reason = f"chloride.{derived} is also written in the case, and that value is used"
            yield from (Idle(("mix", key), reason) for key in keys)
