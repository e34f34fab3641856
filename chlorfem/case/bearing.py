"""Which keys of a case bear on its answer."""

from collections.abc import Iterator

from chlorfem.case.practical import practice_warnings
from chlorfem.case.schema import Case


def key_warnings(case: Case) -> tuple[str, ...]:
    return (*_unused_keys(case), *practice_warnings(case))


def _unused_keys(case: Case) -> Iterator[str]:
    for name in case.used_materials:
        material = case.materials[name]
        if material.moisture.law == "ambient" and material.heat:
            yield (
                f'materials.{name}.heat has no effect: under the "ambient" law the temperature '
                "inside is the air's."
            )
        if material.moisture.law == "darcy" and material.chloride.critical_humidity is not None:
            yield (
                f"materials.{name}.chloride.critical_humidity takes the place of the Darcy law's "
                "own factor for saturation. Remove it to use that factor."
            )
    still = case.materials[case.section.material].moisture.law == "ambient"
    starts = {"initial": case.initial, "repair.initial": case.repair and case.repair.initial}
    for key, start in starts.items():
        if still and start and (start.temperature or start.humidity):
            yield (f'{key}.temperature and {key}.humidity have no effect under the "ambient" law.')
    if case.repair and isinstance(case.repair.when, tuple) and case.repair.when:
        late = sum(time >= case.life for time in case.repair.when)
        if late:
            yield f"repair.when lists {late} time(s) at or after the end of life, left out."
