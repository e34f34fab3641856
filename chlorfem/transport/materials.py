"""From a [materials] table to the functions that the engines evaluate."""

import math
from collections.abc import Callable
from functools import lru_cache, partial

from chlorfem.case import material as spec
from chlorfem.laws import binding, diffusion, moisture
from chlorfem.laws.concrete import ChlorideLaw, Concrete, HeatLaw, MoistureLaw
from chlorfem.laws.ops import Value


def build_concrete(name: str, material: spec.Material) -> Concrete:
    return Concrete(
        name,
        _chloride_law(material.chloride),
        _moisture_law(material.moisture),
        _heat_law(material),
        material.age,
        material.cement,
        material.density,
    )


def _chloride_law(given: spec.ChlorideTransport) -> ChlorideLaw:
    def diffusivity(humidity: Value, temperature: Value, water: Value) -> Value:
        value = given.diffusivity * _warmth(temperature, given)
        if given.critical_humidity is not None:
            value = value * diffusion.dryness(humidity, given.critical_humidity)
        return value

    ageing = partial(
        diffusion.ageing,
        exponent=given.ageing_exponent or 0.0,
        reference=given.reference_age,
        ends=given.ageing_ends or math.inf,
        floor=given.ageing_floor or 0.0,
    )
    return ChlorideLaw(diffusivity, ageing, _bound(given.binding))


def _warmth(temperature: Value, given: spec.ChlorideTransport | spec.BazantNajjarMoisture) -> Value:
    if not given.activation_energy:
        return 1.0
    return diffusion.arrhenius(temperature, given.activation_energy, given.reference_temperature)


# Equal tables give the very same function, so that what is derived from it can be shared.
@lru_cache(maxsize=64)
def _bound(given: spec.Binding | None) -> Callable[[Value], Value]:
    if given is None or given.law == "none":
        return partial(binding.linear, alpha=0.0)
    return partial(getattr(binding, given.law), **given.model_dump(exclude={"law"}))


def _water(given: spec.Moisture) -> Callable[[Value, Value], Value]:
    if given.isotherm is None:
        content = given.water_content
        return lambda humidity, temperature: content
    keys = given.isotherm.model_dump(exclude={"law"})
    return partial(moisture.bsb, curing=given.curing, **keys)


@lru_cache(maxsize=64)
def _moisture_law(given: spec.Moisture) -> MoistureLaw:
    if isinstance(given, spec.AmbientMoisture):
        return MoistureLaw(_water(given))

    def flux(humidity: Value, temperature: Value) -> tuple[Value, Value]:
        wetness = moisture.bazant_najjar(
            humidity, given.dry_ratio, given.critical_humidity, given.exponent
        )
        cured = given.diffusivity * moisture.curing_factor(given.curing)
        return cured * wetness * _warmth(temperature, given), 0.0

    return MoistureLaw(_water(given), flux, carried=lambda water: water)


def _heat_law(material: spec.Material) -> HeatLaw | None:
    heat, density = material.heat, material.density
    if heat is None or density is None or material.moisture.law == "ambient":
        return None
    return HeatLaw(
        lambda water, temperature: heat.conductivity,
        lambda water, temperature: density * heat.specific_heat,
    )
