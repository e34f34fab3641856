"""The keys of a material that follow from its mix."""

from collections.abc import Mapping
from typing import Any

from chlorfem.case.overrides import inherit
from chlorfem.case.presets.filling import ASSUMED, FIB, LIFE_365, dotted, filled, parsed
from chlorfem.case.schema.materials.mix import FibMix, Life365Mix, Mix
from chlorfem.constants import GAS_CONSTANT

_AT_28_DAYS = {"reference_temperature": "293 K", "reference_age": "28 day"}
_LIFE_365_LAW = _AT_28_DAYS | {"activation_energy": "35 kJ/mol", "ageing_ends": "25 year"}
_FIB_LAW = {
    "reference_temperature": "293 K",
    "reference_age": "0.0767 year",
    "activation_energy": f"{4800 * GAS_CONSTANT:.8g} J/mol",
    "apparent": True,
}
# With no binding, the water content cancels out of every result on a basis of total chloride.
_STILL_WATER = {"moisture": {"law": "ambient", "water_content": 0.1}}


def with_mixes(materials: Mapping[str, Any]) -> dict[str, Any]:
    """The materials as written, each that writes a `mix` with the keys that follow from it."""
    whole = inherit(materials)
    return {
        name: _with_mix(own, whole, name) if isinstance(own, dict) and own.get("mix") else own
        for name, own in materials.items()
    }


def _mix_of(whole: Mapping[str, Any], name: Any) -> Life365Mix | FibMix | None:
    material = whole.get(name) if isinstance(name, str) else None
    if not isinstance(material, dict) or not material.get("mix"):
        return None
    return parsed(Mix, material["mix"], dotted("materials", name, "mix"))


def _with_mix(own: dict[str, Any], whole: Mapping[str, Any], name: str) -> dict[str, Any]:
    """A mix of its own outranks the diffusivity and the ageing of the material that it is like."""
    mix = _mix_of(whole, name)
    assert mix is not None
    source, law = (FIB, _FIB_LAW) if isinstance(mix, FibMix) else (LIFE_365, _LIFE_365_LAW)
    derived = mix.derived()
    chloride = own.get("chloride", {})
    if isinstance(mix, Life365Mix) and mix.slag:
        chloride = filled(chloride, ASSUMED, {"ageing_exponent": derived["ageing_exponent"]})
    diffusivity = f"{derived['diffusivity']!r} m^2/s"
    chloride = filled(chloride, source, derived | {"diffusivity": diffusivity})
    if _mix_of(whole, own.get("like")) is not None:
        return own | {"chloride": chloride}
    own = own | {"chloride": filled(chloride, source, law)}
    lacking = {key: value for key, value in _STILL_WATER.items() if key not in whole[name]}
    if isinstance(mix, Life365Mix):
        usual = {"age": "0 day", "density": "2350 kg/m^3"}
        own = filled(own, source, {k: v for k, v in usual.items() if k not in whole[name]})
    return filled(own, ASSUMED, lacking)
