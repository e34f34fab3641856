"""Presets for the exposure and for the steel."""

from typing import Any

from chlorfem.case.presets.filling import ASSUMED, FIB, LIFE_365, Marked, filled, parsed
from chlorfem.case.schema.corrosion import Dose, SteelKind
from chlorfem.case.schema.exposure.chloride import Zone
from chlorfem.errors import InputError, suggest
from chlorfem.laws.practice import nitrite_threshold

# The highest surface chloride in % of concrete, and the years in which it builds up.
_ZONES = {
    "tidal": (0.8, 1),
    "spray": (1.0, 10),
    "within-800-m": (0.6, 15),
    "within-1500-m": (0.6, 30),
}
_NITRITE = "corrosion.nitrite"
_BARRIERS = {
    "sealer": {"efficiency": "90 %", "lasts": "5 year"},
    "membrane": {"efficiency": "100 %", "lasts": "20 year"},
}


def with_site(data: dict[str, Any]) -> dict[str, Any]:
    practice = data.get("practice")
    if isinstance(data.get("exposure"), dict):
        data["exposure"] = _exposure(data["exposure"], practice)
    if isinstance(corrosion := data.get("corrosion", {} if practice else None), dict):
        data["corrosion"] = _corrosion(corrosion, practice)
    return data


def _exposure(given: dict[str, Any], practice: object) -> dict[str, Any]:
    exposure = _face(given, "exposure")
    if isinstance(faces := given.get("faces"), dict):
        exposure["faces"] = {
            name: _face(face, f"exposure.faces.{name}") for name, face in faces.items()
        }
    if given.get("convection") == "splash":
        exposure["convection"] = Marked("8.9 mm", FIB)
    if practice and "temperature" in given:
        exposure = filled(exposure, FIB if practice == "fib-34" else LIFE_365, {"humidity": 1})
    return exposure


def _face(face: Any, key: str) -> Any:
    if not isinstance(face, dict):
        return face
    salt = face.get("chloride")
    if not isinstance(salt, dict):
        return dict(face)
    if salt.get("zone") is not None:
        most, years = _ZONES[parsed(Zone, salt["zone"], f"{key}.chloride.zone")]
        salt = filled(salt, LIFE_365, {"value": f"{most} % concrete", "build_up": f"{years} year"})
    barrier = salt.get("barrier")
    barrier = {"kind": barrier} if isinstance(barrier, str) else barrier
    if isinstance(barrier, dict) and (kind := barrier.get("kind")) is not None:
        if str(kind) not in _BARRIERS:
            problem = f'"{kind}" is not one of the choices. {suggest(kind, _BARRIERS)}'
            raise InputError(problem, f"{key}.chloride.barrier")
        salt = salt | {"barrier": filled(barrier, ASSUMED, _BARRIERS[kind])}
    return face | {"chloride": salt}


def _corrosion(given: dict[str, Any], practice: object) -> dict[str, Any]:
    steel, dose = given.get("steel"), given.get("nitrite")
    if steel is None and dose is None and practice != "life-365":
        return filled(given, FIB, {"threshold": "0.6 % cement"}) if practice else given
    steel = parsed(SteelKind, "black" if steel is None else steel, "corrosion.steel")
    if dose is not None:
        if steel == "stainless":
            raise InputError("has no known effect on stainless steel. Remove it.", _NITRITE)
        if "threshold" in given:
            raise InputError(
                "only sets the chloride threshold, which corrosion.threshold already gives. "
                "Remove one of them.",
                _NITRITE,
            )
        share = nitrite_threshold(parsed(Dose, dose, _NITRITE))
        given = filled(given, ASSUMED, {"threshold": f"{100 * share!r} % concrete"})
    if steel == "stainless":
        given = filled(given, ASSUMED, {"threshold": "0.5 % concrete"})
    given = filled(given, LIFE_365, {"threshold": "0.05 % concrete"})
    if "cracking" in given:
        return given
    source, years = (ASSUMED, 20) if steel == "epoxy" else (LIFE_365, 6)
    return filled(given, source, {"propagation": f"{years} year"})
