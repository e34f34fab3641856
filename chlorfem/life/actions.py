"""What a script does to a simulation under way, and how that changes its model."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from chlorfem import geometry
from chlorfem.case import Case, load_case
from chlorfem.case.idle_keys import key_warnings
from chlorfem.case.overrides import split_key
from chlorfem.errors import InputError, suggest
from chlorfem.geometry.mesh import Mesh
from chlorfem.transport.model import Model
from chlorfem.transport.setup import build_model, face_kinds


class Advance(NamedTuple):
    time: float  # that it came to
    event: str | None = None  # that stopped it, which comes at another time on another mesh
    repairs: int = 0  # made by then, which tells that event from others of its kind


class Repair(NamedTuple):
    time: float
    material: str


class Expose(NamedTuple):
    time: float
    changes: Mapping[str, Any]  # by dotted key


Action = Advance | Repair | Expose


def amended(case: Case, model: Model, action: Action) -> tuple[Case, Model]:
    """The case and the model that hold after an action. Raises `InputError` if it is not valid."""
    if isinstance(action, Expose):
        return _exposed(case, model, action.changes)
    if isinstance(action, Repair) and action.material not in case.repair_materials:
        return _with_material(case, model, action.material)
    return case, model


def _with_material(case: Case, model: Model, name: str) -> tuple[Case, Model]:
    if not isinstance(name, str) or name not in case.materials:
        problem = f'there is no material "{name}". {suggest(name, case.materials)}'
        raise InputError(problem, "material")
    case = load_case(case, {"repair.material": [*case.repair_materials, name]})
    fresh = build_model(case, model.mesh)
    concretes = {**model.concretes, name: model.concretes.get(name, fresh.concretes[name])}
    return case, replace(model, concretes=concretes, renewed=fresh.renewed, physics=fresh.physics)


def _exposed(case: Case, model: Model, changes: Mapping[str, Any]) -> tuple[Case, Model]:
    for key in changes:
        if split_key(key)[0] != "exposure":
            raise InputError("cannot change during a simulation. Only the exposure can.", key)
    changed = load_case(case, changes)
    if changed.exposure.convection != case.exposure.convection:
        raise InputError(
            "cannot change during a simulation. Give it in the case.", "exposure.convection"
        )
    before, after = (geometry.exposed_faces(c.section, c.exposure.faces) for c in (case, changed))
    if set(before) != set(after):
        raise InputError(
            "would change which groups of the mesh are faces. Give each of these faces a table "
            "under exposure.faces in the case.",
            "exposure.faces",
        )
    fresh = build_model(changed, model.mesh)
    _check_symmetry(changed, model.mesh)
    known = (*model.warnings, *key_warnings(changed))
    of_exposure = [f"After a change of exposure: {e}" for e in fresh.warnings if e not in known]
    if _switches(changed) and not _switches(case):
        of_exposure.append(
            "The mesh was made for faces without tides or de-icing seasons, which need finer cells "
            "at the surface, so the results may be wrong by several percent. Start the simulation "
            "with a higher refinement, and compare."
        )
    return changed, replace(
        model,
        climate=fresh.climate,
        boundaries=fresh.boundaries,
        face_boundary=fresh.face_boundary,
        renewed=fresh.renewed,
        warnings=tuple(dict.fromkeys((*model.warnings, *of_exposure))),
    )


def _switches(case: Case) -> bool:
    return bool(face_kinds(case) & {"tidal", "de-icing"})


def _check_symmetry(case: Case, mesh: Mesh) -> None:
    """Faces that are mirror images in the mesh must go on having one exposure."""
    if len(mesh.images) == 1:
        return
    whole = geometry.whole(mesh)
    solved = np.tile(mesh.facet_face, len(mesh.images))
    for own, mirrored in sorted(set(zip(solved.tolist(), whole.facet_face.tolist(), strict=True))):
        first, second = mesh.faces[own], whole.faces[mirrored]
        if case.exposure.settings(first) != case.exposure.settings(second):
            raise InputError(
                f'would differ between "{first}" and "{second}", but this simulation solves only '
                'one of them, by symmetry. Start it with the override {"symmetry": False}.',
                "exposure.faces",
            )
