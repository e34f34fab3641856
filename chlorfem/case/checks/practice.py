"""Checks and warnings for the keys taken from Life-365 and fib Bulletin 34, and for [impacts]."""

from collections.abc import Iterator

from chlorfem.case.schema import Case
from chlorfem.case.schema.exposure.chloride import BuildUp
from chlorfem.case.schema.section import Slab
from chlorfem.errors import InputError

_USUAL_DIFFUSIVITY = 1e-14, 1e-9  # m²/s; chloride in plain water has 2e-9


def check_practice(case: Case) -> None:
    if case.exposure.convection:
        _check_convection(case)
    if case.impacts and case.impacts.length is not None and isinstance(case.section, Slab):
        raise InputError('has no meaning for a slab. Give area, as in "500 m^2".', "impacts.length")


def _check_convection(case: Case) -> None:
    key = "exposure.convection"
    if case.materials[case.section.material].moisture.law != "ambient":
        raise InputError(
            "represents moisture transport near the surface, which this moisture law already "
            'simulates. Use the "ambient" law, or remove it.',
            key,
        )
    if case.exposure.faces:
        raise InputError(
            "needs the same exposure on every face, since the convection zone would carry "
            "chloride from one face to the next. Remove exposure.faces; a face with no chloride "
            "can be sealed.",
            key,
        )


def practice_warnings(case: Case) -> Iterator[str]:
    for name in case.used_materials:
        material = case.materials[name]
        if material.moisture.law == "darcy" and material.chloride.critical_humidity is not None:
            yield (
                f"materials.{name}.chloride.critical_humidity replaces the Darcy law's own factor "
                "for saturation. Remove it to use that factor."
            )
    name, (least, most) = case.section.material, _USUAL_DIFFUSIVITY
    if not least <= (given := case.materials[name].chloride.diffusivity) <= most:
        yield (
            f"materials.{name}.chloride.diffusivity is {given:.3g} m²/s, unlike that of concrete, "
            f"whose diffusion coefficient is from {least:g} to {most:g} m²/s. Check its unit and "
            "its exponent."
        )
    faces = (case.exposure, *case.exposure.faces.values())
    salts = [face.chloride for face in faces if isinstance(face.chloride, BuildUp)]
    if case.repair and any(salt.barrier for salt in salts):
        yield "A repair renews neither the barrier nor the surface chloride that has built up."
