"""The transport laws of a [materials] table, as the functions that the engines evaluate."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import Any

from chlorfem.case.schema.materials import Material, OwnHeat
from chlorfem.case.schema.materials.chloride import Binding, ChlorideTransport, Retardation
from chlorfem.case.schema.materials.moisture import (
    AmbientMoisture,
    BazantNajjarMoisture,
    DarcyMoisture,
    Moisture,
    OwnMoisture,
    VanGenuchtenIsotherm,
    VanGenuchtenSum,
)
from chlorfem.case.schema.materials.own_law import OwnLaw
from chlorfem.constants import CHLORIDE_MOLAR_MASS, WATER_DENSITY
from chlorfem.errors import InputError
from chlorfem.laws import binding, diffusion, heat, moisture
from chlorfem.laws.concrete import ChlorideLaw, Concrete, HeatLaw, MoistureLaw
from chlorfem.laws.local_state import local
from chlorfem.laws.ops import Value
from chlorfem.transport.own_laws import OwnLaws

_Pair = Callable[[Value, Value], Value]


def build_concrete(
    name: str, material: Material, fields: Mapping[str, float] | None = None
) -> Concrete:
    """`fields` holds a typical value of each field that the user's laws may read."""
    key, own = f"materials.{name}", OwnLaws(fields or {})
    water = _moisture_law(material.moisture, f"{key}.moisture", own)
    return Concrete(
        name,
        _chloride_law(material, f"{key}.chloride", own),
        water,
        _heat_law(material, water, f"{key}.heat", own),
        material.age,
        material.cement,
        material.density,
        frozenset(own.reads),
    )


def _temperature_factor(
    temperature: Value, given: ChlorideTransport | BazantNajjarMoisture | DarcyMoisture
) -> Value:
    if not given.activation_energy:
        return 1.0
    return diffusion.arrhenius(temperature, given.activation_energy, given.reference_temperature)


def _chloride_law(material: Material, key: str, own: OwnLaws) -> ChlorideLaw:
    given, pores = material.chloride, material.moisture
    factor = given.factor and own(given.factor, f"{key}.factor")

    def diffusivity(humidity: Value, temperature: Value, water: Value) -> Value:
        value = given.diffusivity * _temperature_factor(temperature, given)
        if given.critical_humidity is not None:
            value = value * diffusion.dryness(humidity, given.critical_humidity)
        elif isinstance(pores, DarcyMoisture):
            saturation = water / pores.isotherm.porosity
            value = value * diffusion.connectivity(saturation, pores.saturation_exponent)
        return value * factor(humidity, temperature, water) if factor else value

    ageing, mean = _ageing(material, key)
    if isinstance(given.binding, OwnLaw):
        bound = own(given.binding, f"{key}.binding")
    else:
        bound = _bound(given.binding)
    if given.binding_energy:
        own.reads.add("temperature")
        bound = partial(_bound_when_warm, bound, given.binding_energy, given.reference_temperature)
    return ChlorideLaw(
        diffusivity, ageing, bound, _concentration_factor(material, key, own), mean_ageing=mean
    )


def _ageing(material: Material, key: str) -> tuple[Callable[[Value], Value], _Pair | None]:
    """The factor at an age, and its mean over an exposure."""
    given = material.chloride
    if not given.ageing_exponent:
        return lambda age: 1.0, None
    law: dict[str, Any] = {"exponent": given.ageing_exponent, "reference": given.reference_age}
    if given.apparent:
        return (
            partial(diffusion.apparent_ageing, exposed=material.age, **law),
            partial(diffusion.mean_apparent_ageing, **law),
        )
    if given.ageing_exponent == 1 and not material.age:
        raise InputError(
            "is 1 in concrete exposed at the age of zero, so the integral of the diffusion "
            'coefficient is infinite. Lower it, or give the material an age, such as "28 day".',
            f"{key}.ageing_exponent",
        )
    law |= {"ends": given.ageing_ends or math.inf, "floor": given.ageing_floor or 0.0}
    return partial(diffusion.ageing, **law), partial(diffusion.mean_ageing, **law)


# Equal tables give the very same function, so that what is derived from it can be shared.
@lru_cache(maxsize=64)
def _bound(given: Binding | None) -> Callable[..., Value]:
    if given is None or given.law == "none":
        return partial(binding.linear, alpha=0.0)
    return partial(getattr(binding, given.law), **given.model_dump(exclude={"law"}))


def _bound_when_warm(
    bound: Callable[[Value], Value], energy: float, reference: float, free: Value
) -> Value:
    return bound(free) * binding.van_t_hoff(local("temperature", reference), energy, reference)


def _concentration_factor(material: Material, key: str, own: OwnLaws) -> _Pair | None:
    given = material.chloride.concentration_effect
    if given is None:
        return None
    if isinstance(given, OwnLaw):
        return own(given, f"{key}.concentration_effect")
    if isinstance(given, Retardation):
        return lambda free, water: diffusion.retardation(
            free * water / CHLORIDE_MOLAR_MASS, water, given.alpha, given.beta
        )
    return lambda free, water: diffusion.ionic(
        free * water / material.density, given.coefficient, given.exponent, given.floor
    )


def _water(given: Moisture, key: str, own: OwnLaws) -> _Pair:
    curve = given.isotherm
    if isinstance(curve, OwnLaw):
        return own(curve, f"{key}.isotherm")
    if isinstance(curve, VanGenuchtenIsotherm):
        return partial(_van_genuchten, curve)
    if isinstance(curve, VanGenuchtenSum):
        return partial(_van_genuchten_sum, curve)
    assert not isinstance(given, DarcyMoisture)
    if curve is not None:
        return partial(moisture.bsb, curing=given.curing, **curve.model_dump(exclude={"law"}))
    assert isinstance(given, AmbientMoisture)
    return lambda humidity, temperature: given.water_content


def _van_genuchten(curve: VanGenuchtenIsotherm, humidity: Value, temperature: Value) -> Value:
    suction = moisture.capillary_pressure(humidity, temperature)
    return curve.porosity * moisture.van_genuchten(suction, curve.pressure, curve.exponent)


def _van_genuchten_sum(given: VanGenuchtenSum, humidity: Value, temperature: Value) -> Value:
    suction = moisture.capillary_pressure(humidity, temperature)
    curves = [(each.weight, each.a, each.n) for each in given.curves]
    return given.porosity * moisture.van_genuchten_sum(suction, curves)


def _moisture_law(given: Moisture, key: str, own: OwnLaws) -> MoistureLaw:
    water = _water(given, key, own)
    if isinstance(given, BazantNajjarMoisture):
        return MoistureLaw(water, partial(_bazant_najjar, given), carried=lambda held: held)
    if isinstance(given, DarcyMoisture):
        return MoistureLaw(water, partial(_darcy, given))
    if isinstance(given, OwnMoisture):
        flux = own(given.flux, f"{key}.flux")
        vapour = own(given.vapour, f"{key}.vapour") if given.vapour else None
        latent = given.latent_heat * WATER_DENSITY
        return MoistureLaw(water, flux, lambda held: given.convection, vapour, latent)
    return MoistureLaw(water)


def _bazant_najjar(
    given: BazantNajjarMoisture, humidity: Value, temperature: Value
) -> tuple[Value, Value]:
    wetness = moisture.bazant_najjar(
        humidity, given.dry_ratio, given.critical_humidity, given.exponent
    )
    cured = given.diffusivity * moisture.curing_factor(given.curing)
    return cured * wetness * _temperature_factor(temperature, given), 0.0


def _darcy(given: DarcyMoisture, humidity: Value, temperature: Value) -> tuple[Value, Value]:
    suction = moisture.capillary_pressure(humidity, temperature)
    relative = moisture.mualem(suction, given.isotherm.pressure, given.isotherm.exponent)
    mobility = (
        given.permeability / given.viscosity * relative * _temperature_factor(temperature, given)
    )
    return moisture.darcy(humidity, temperature, mobility)


def _heat_law(material: Material, pores: MoistureLaw, key: str, own: OwnLaws) -> HeatLaw | None:
    given = material.heat
    if given is None or pores.flux is None:
        return None
    if isinstance(given, OwnHeat):
        return HeatLaw(
            own(given.conductivity, f"{key}.conductivity"),
            own(given.capacity, f"{key}.capacity"),
        )
    assert material.density is not None
    capacity = material.density * given.specific_heat

    def conductivity(water: Value, temperature: Value) -> Value:
        if given.law == "constant":
            return given.conductivity
        saturation = water / pores.water(1.0, temperature)
        return heat.moist_conductivity(saturation, temperature, given.conductivity)

    return HeatLaw(conductivity, lambda water, temperature: capacity)
