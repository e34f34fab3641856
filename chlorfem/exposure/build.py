"""From the [exposure] table to the conditions at each face."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from chlorfem.case import Case
from chlorfem.case.schema.exposure import Exposure
from chlorfem.constants import YEAR
from chlorfem.errors import InputError
from chlorfem.exposure import checks
from chlorfem.exposure.air import build_air, build_sea
from chlorfem.exposure.boundary import Boundary
from chlorfem.exposure.climate import Climate
from chlorfem.exposure.faces import FaceBuilder, Settings
from chlorfem.exposure.superposition import LayeredClimate
from chlorfem.exposure.weather.readings import Remarks, Weather
from chlorfem.tables.columns import listing


@dataclass(frozen=True)
class Surroundings:
    """The climate around a member, and the boundary conditions at each exposed face.

    Attributes:
        climate: Temperature (K) and relative humidity (0 to 1) of the air over time (s), or of the
            sea if the whole member is immersed.
        faces: The boundary conditions of each exposed face, by name. Faces with the same conditions
            share one object.
        warnings: Warnings about the exposure, for the user.
        notes: Plain facts, such as the source, period and means of a weather record.
    """

    climate: Climate
    faces: Mapping[str, Boundary]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def build_surroundings(case: Case, faces: Sequence[str]) -> Surroundings:
    """Build the climate and the boundary conditions of a case, reading any weather file.

    Args:
        case: A case from `load_case`.
        faces: The names of its exposed faces, as `chlorfem.geometry.exposed_faces` gives them.
    """
    _check_faces(case, faces)
    settings = {name: _settings(case.exposure, name) for name in faces}
    remarks = Remarks()
    air = _air(case, list(settings.values()), remarks)
    if isinstance(air.climate, LayeredClimate):
        checks.check_range(air.climate, case.life)
    builder = FaceBuilder(case, air, remarks)
    shared: dict[tuple[object, ...], Boundary] = {}
    boundaries = {}
    for name, own in settings.items():
        same = tuple(own.values())
        boundaries[name] = shared.get(same) or shared.setdefault(
            same, builder.build(own, _chloride_key(case.exposure, name))
        )
    if settings and all(own["kind"] == "air" for own in settings.values()):
        remarks.warnings.append('No face is exposed to chloride: every face has kind = "air".')
    return Surroundings(
        air.climate,
        boundaries,
        tuple(dict.fromkeys(remarks.warnings)),
        tuple(dict.fromkeys(remarks.notes)),
    )


def _check_faces(case: Case, faces: Sequence[str]) -> None:
    for name, face in case.exposure.faces.items():
        if face.humidity is not None and checks.is_ambient(case):
            raise InputError(
                'needs a law with moisture transport: under "ambient" the whole section has the '
                "humidity of the air. Remove it, or change the moisture law.",
                f"exposure.faces.{name}.humidity",
            )
        if name not in faces:
            fault = (
                "is listed in section.sealed" if name in case.section.sealed else "is not a face"
            )
            raise InputError(
                f'"{name}" {fault}. The exposed faces are {listing(faces) or "none"}.',
                f"exposure.faces.{name}",
            )


def _settings(exposure: Exposure, face: str) -> Settings:
    try:
        return exposure.settings(face)
    except InputError as error:
        raise InputError(error.problem, f"exposure.{error.key}") from None


def _chloride_key(exposure: Exposure, face: str) -> str:
    own = face in exposure.faces and exposure.faces[face].chloride is not None
    return f"exposure.faces.{face}.chloride" if own else "exposure.chloride"


def _air(case: Case, faces: list[Settings], remarks: Remarks) -> Weather:
    """What surrounds the member as a whole: the air, or the sea if it is all under water."""
    exposure, kinds = case.exposure, {face["kind"] for face in faces}
    has_air = exposure.weather is not None or exposure.temperature is not None
    seas = {face["sea_temperature"] for face in faces if "sea_temperature" in face}
    if kinds == {"immersed"} and len(seas) == 1 and (checks.is_ambient(case) or not has_air):
        remarks.notes.append(
            "Every exposed face is immersed, so the conditions of the sea are used in place of "
            "those of the air."
        )
        return Weather(build_sea(seas.pop(), exposure.climate_change, YEAR))
    if not has_air:
        raise InputError("is missing. Give temperature or weather.", "exposure.temperature")
    air = build_air(exposure)
    remarks.notes += air.notes
    remarks.warnings += air.warnings
    if kinds != {"immersed"}:
        remarks.warnings += checks.weather_warnings(case, air)
    if seas:
        remarks.warnings += checks.wet_warnings(case, kinds, air.climate)
    return air
