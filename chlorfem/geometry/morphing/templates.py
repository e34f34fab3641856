"""Choosing and caching the template mesh whose nodes are moved to fit a sampled geometry.

Each sampled length falls in a bin, and each set of bins has one template, meshed at their
middles. So a sample's mesh depends on its own values alone, and no cell changes by much.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Protocol

from chlorfem.case import Case
from chlorfem.case.numeric_keys import Quantity, find_quantity
from chlorfem.case.schema.section import Imported, Slab
from chlorfem.case.values import with_values
from chlorfem.errors import ChlorfemError
from chlorfem.geometry.build import measures
from chlorfem.geometry.mesh import Mesh
from chlorfem.geometry.meshing.steepness import sharpness
from chlorfem.geometry.morphing.slab import SlabTemplate
from chlorfem.geometry.sections.faces import exposed_faces

_BIN = math.log(1.2)  # of a length
_SHIFT = 0.3  # the bin of a coordinate, in covers
_MOST_BINNED = 3  # coordinates; more would give nearly every sample a template of its own
_NARROWEST_GAP = 0.01  # between the steel and the joint, in covers, that has a template
_MOST_NODES_KEPT = 200_000
_OF_THE_SHAPE = ("thickness", "width", "height", "diameter", "inner_diameter")
_SIZES = ("cover", *_OF_THE_SHAPE, "depth", "behind_cover")


class Template(Protocol):
    mesh: Mesh

    def morph(self, case: Case) -> Mesh | None:
        """The mesh moved to fit `case` exactly, or None if that would spoil it."""


def shapes_the_section(key: str) -> bool:
    of_repair = ("repair.depth", "repair.behind_cover", "repair.heights", "repair.outline")
    return key.startswith(("section.", *of_repair))


class Meshes:
    """The mesh of any case that differs from `case` in `refinement` and `keys` alone.

    `mesher` meshes a case anew. `meshed` counts its calls.
    """

    def __init__(self, case: Case, keys: Sequence[str], mesher: Callable[[Case], Mesh]) -> None:
        self.meshed = 0
        self._mesher = mesher
        lengths = [find_quantity(case, key) for key in keys if shapes_the_section(key)]
        self._sizes = [each for each in lengths if len(each.path) == 2 and each.path[1] in _SIZES]
        self._points = [each for each in lengths if each not in self._sizes]
        self._shift = _SHIFT * measures(case).cover if self._points else 0.0
        # A joint at its own depth may lie on either side of the steel, so its gap is binned.
        names = {each.path[1] for each in self._sizes}
        free_joint = case.repair and case.repair.depth and not getattr(case.section, "bars", ())
        self._by_gap = bool(free_joint and names & {"cover", "depth"})
        self._templates: dict[Hashable, Template | Mesh | None] = {}
        self._nodes = 0

    def of(self, case: Case) -> Mesh:
        """Raises `InputError` if the geometry of `case` cannot exist."""
        middles = self._middles(case)
        if middles is None:
            return self._mesh(case)
        name = (*middles.values(), case.refinement, _fineness(case), _face_kinds(case))
        if name not in self._templates:
            if self._nodes > _MOST_NODES_KEPT:
                self._templates, self._nodes = {}, 0
            self._templates[name] = self._template(case, middles)
        template = self._templates[name]
        if isinstance(template, Mesh):
            return template
        return (template and template.morph(case)) or self._mesh(case)

    def _mesh(self, case: Case) -> Mesh:
        self.meshed += 1
        return self._mesher(case)

    def _middles(self, case: Case) -> dict[str, float] | None:
        """The lengths of the template for a case, or None if it has none."""
        if isinstance(case.section, Imported) and (self._sizes or self._points):
            return None
        middles = {}
        for size in self._sizes:
            # Off centre, or a template could have a symmetry that the samples lack.
            offset = {"width": 0.13, "height": 0.29}.get(str(size.path[1]), 0.0)
            middles[size.key] = _middle(_read(case, size), size.value or 0.01, offset)
        for point in self._points:
            steps = round((_read(case, point) - point.value) / self._shift)
            binned = len(self._points) <= _MOST_BINNED and point.path[-1] != "diameter"
            middles[point.key] = point.value + steps * self._shift * binned
        cover, repair = case.section.cover, case.repair
        if cover and repair and (self._by_gap or "repair.behind_cover" in middles):
            gap = repair.depth - cover if repair.depth else repair.behind_cover or 0.0
            if abs(gap) < _NARROWEST_GAP * cover:
                return None
            if self._by_gap:
                gap = math.copysign(_middle(abs(gap), 0.01, 0.0), gap)
                middles["repair.depth"] = middles.get("section.cover", cover) + gap
        return middles

    def _template(self, case: Case, middles: dict[str, float]) -> Template | Mesh | None:
        if not middles:
            return self._mesh(case)
        try:
            middle = with_values(case, middles)
            if self._points:  # any of them may break any mirror
                middle = middle.model_copy(update={"symmetry": False})
            mesh = self._mesh(middle)
        except ChlorfemError:
            return None
        if case.physics and len(mesh.images) == 1:  # its terms may have ruled out symmetry
            middle = middle.model_copy(update={"symmetry": False})
        self._nodes += len(mesh.points)
        if isinstance(case.section, Slab):
            return SlabTemplate(middle, mesh)
        from chlorfem.geometry.morphing.plane import plane_template

        return plane_template(middle, mesh)


def _middle(length: float, origin: float, offset: float) -> float:
    if length <= 0:
        return length
    return origin * math.exp(_BIN * (round(math.log(length / origin) / _BIN - offset) + offset))


def _read(case: Case, quantity: Quantity) -> float:
    value: object = case
    for step in quantity.path:
        value = value[int(step)] if isinstance(value, tuple) else getattr(value, str(step))
    assert isinstance(value, float)
    return value


def _fineness(case: Case) -> float:
    if isinstance(case.section, Slab | Imported):
        return 1.0
    return sharpness(case)


def _face_kinds(case: Case) -> tuple[int, ...]:
    """Which faces meet the same conditions, since the symmetry of a mesh follows from that."""
    if not case.exposure.faces:
        return ()
    faces = exposed_faces(case.section, case.exposure.faces)
    settings = [case.exposure.settings(face) for face in faces]
    return tuple(map(settings.index, settings))
