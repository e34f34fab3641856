"""Building the model that the engines solve, from a case."""

import numpy as np

from chlorfem import geometry, limits, runtime
from chlorfem.case import Case
from chlorfem.case.idle_keys import key_warnings
from chlorfem.case.schema.initial import Initial, Profile
from chlorfem.case.schema.section import Imported, Slab
from chlorfem.constants import YEAR
from chlorfem.errors import InputError, blame
from chlorfem.exposure import Surroundings, build_surroundings
from chlorfem.exposure.checks import is_ambient
from chlorfem.exposure.climate import first_year_mean
from chlorfem.geometry.mesh import Mesh
from chlorfem.laws.basis import Amount
from chlorfem.laws.concrete import Concrete
from chlorfem.physics.added import AddedPhysics
from chlorfem.transport.convection_zone import convection_factors
from chlorfem.transport.engine_choice import (
    beyond_compiled,
    choose_engine,
    engine_for,
    require_dolfinx,
)
from chlorfem.transport.materials import build_concrete
from chlorfem.transport.model import Model, Start
from chlorfem.transport.own_physics import check_physics, load_physics, typical_values
from chlorfem.transport.projection import project_profile

# The first cell under a face where water moves, in m. Hourly changes of water content leave a
# layer of chloride some tenths of a millimetre thick, and a 1 mm cell errs by 4 %.
_SKIN = 1.25e-4
# Evaporation leaves salt in a layer thinner still, which the next wetting draws inward.
_CRUST = 2e-5
# Where no water moves, for a face that is salted only part of the time.
_SEASONAL = 1e-3


def check_model(case: Case) -> tuple[str, ...]:
    """Make every check that needs no mesh, and give the warnings."""
    with blame(case.origin.name):
        of_mesh = geometry.check_geometry(case, skin=_skin(case))
        if case.engine == "dolfinx" and not runtime.dolfinx_available():
            runtime.load_dolfinx()
        _allows_symmetry(case)
        return (*of_mesh, *_warnings(case, _surroundings(case)))


def exposure_notes(case: Case) -> tuple[str, ...]:
    """Plain facts on the exposure of a valid case, such as the span and means of a record."""
    return _surroundings(case).notes


def mesh_case(case: Case) -> Mesh:
    """The mesh that suits a case's section, laws and exposure."""
    with blame(case.origin.name):
        geometry.check_geometry(case)
        surroundings = _surroundings(case)
        kinds = {name: id(boundary) for name, boundary in surroundings.faces.items()}
        if case.physics and not isinstance(case.section, Imported) and not _allows_symmetry(case):
            case = case.model_copy(update={"symmetry": False})
        return geometry.build_mesh(case, skin=_skin(case), face_kinds=kinds)


def build_model(case: Case, mesh: Mesh | None = None) -> Model:
    """Build the model of a case: its mesh, material laws, exposure and initial state.

    Args:
        case: The case, from `load_case`.
        mesh: A mesh of its section. Without one, rank 0 makes it, and under MPI every rank must
            then call this.

    Returns:
        The model, for `simulate` or an engine.
    """
    if mesh is None:
        mesh = runtime.on_root(lambda: mesh_case(case))
    with blame(case.origin.name):
        surroundings, physics = _surroundings(case), load_physics(case)
        concretes = _concretes(case, physics)
        faces = surroundings.faces
        if not check_physics(physics, concretes, mesh.dimension, faces) and len(mesh.images) > 1:
            raise InputError(
                "tells the sides of the section apart, but this mesh covers only a symmetric part "
                "of it. Mesh it with symmetry = false.",
                "physics",
            )
    by_face = [surroundings.faces[name] for name in mesh.faces]
    boundaries = {id(boundary): boundary for boundary in by_face}
    means = first_year_mean(surroundings.climate)
    model = Model(
        mesh,
        concretes,
        surroundings.climate,
        tuple(boundaries.values()),
        np.array([list(boundaries).index(id(boundary)) for boundary in by_face], int),
        _start(case.initial, means, mesh, _flows(case)),
        case.corrosion.threshold,
        case.life,
        case.refinement,
        warnings=(*mesh.warnings, *_warnings(case, surroundings)),
        renewed=_start(case.repair.initial, means, mesh, _flows(case)) if case.repair else None,
        convection=convection_factors(mesh, zone) if (zone := case.exposure.convection) else None,
        physics=physics,
    )
    if not model.needs_dolfinx:
        return model
    with blame(case.origin.name):
        engine_for(model, case.engine)
        from chlorfem.transport.dolfinx.trial.preparation import prepared

        return prepared(model)


def engine_of(case: Case, mesh: Mesh) -> str:
    """The engine that will solve a case on this mesh."""
    physics = load_physics(case)
    return choose_engine(mesh, case.engine, beyond_compiled(physics, _concretes(case, physics)))


def _allows_symmetry(case: Case) -> bool:
    """Whether its terms and fields do, once they and its laws have been checked."""
    physics = load_physics(case)
    concretes = _concretes(case, physics)
    if beyond := beyond_compiled(physics, concretes):
        require_dolfinx(case.engine, beyond)
    if not physics:
        return True
    faces = list(_surroundings(case).faces)
    if isinstance(case.section, Imported):
        dimension = geometry.build_mesh(case).dimension
    else:
        dimension = 1 if isinstance(case.section, Slab) else 2
    return check_physics(physics, concretes, dimension, faces)


def face_kinds(case: Case) -> set[str | None]:
    exposure = case.exposure
    return {face.kind or exposure.kind for face in (exposure, *exposure.faces.values())}


def _flows(case: Case) -> bool:
    return not is_ambient(case)


def _skin(case: Case) -> float | None:
    switches = bool(face_kinds(case) & {"tidal", "de-icing"})
    if not _flows(case):
        return _SEASONAL if switches else None
    laws = {case.materials[name].moisture.law for name in case.used_materials}
    return _SKIN if laws == {"bazant-najjar"} and not switches else _CRUST


def _concretes(case: Case, physics: AddedPhysics) -> dict[str, Concrete]:
    fields = typical_values(physics)
    return {
        name: build_concrete(name, case.materials[name], fields) for name in case.used_materials
    }


def _start(given: Initial, means: tuple[float, float], mesh: Mesh, flows: bool) -> Start:
    temperature, humidity = means
    if flows:
        temperature, humidity = given.temperature or temperature, given.humidity or humidity
    if not isinstance(given.chloride, Profile):
        return Start(temperature, humidity, given.chloride)
    depths, amounts = zip(*given.chloride.profile, strict=True)
    at_nodes = project_profile(mesh, np.array(depths), np.array([each.value for each in amounts]))
    return Start(temperature, humidity, Amount(1.0, amounts[0].basis), at_nodes)


def _surroundings(case: Case) -> Surroundings:
    faces = geometry.exposed_faces(case.section, case.exposure.faces)
    surroundings = build_surroundings(case, faces)
    interval = min(
        surroundings.climate.interval, *(f.interval for f in surroundings.faces.values())
    )
    steps = case.life / interval * case.refinement
    if steps > limits.STEPS:
        raise InputError(
            f"{case.life / YEAR:g} years take {steps:,.0f} steps at this refinement, and the "
            f"limit is {limits.STEPS:,}. Shorten the analysis period or lower `refinement`.",
            "life",
        )
    return surroundings


def _warnings(case: Case, surroundings: Surroundings) -> tuple[str, ...]:
    return (*surroundings.warnings, *key_warnings(case))
