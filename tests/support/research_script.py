"""A researcher's own script, with only the public interface. It prints its errors as JSON."""

import json
import math

import numpy as np
import ufl
from scipy.special import erfc

import chlorfem
from chlorfem.physics import Exchange, Field, Inflow, Term

YEAR = 365.25 * 86400
D, WATER, SURFACE = 2e-12, 0.1, 20.0


def plain_case(section, life="30 year", **more):
    return {
        "format": 1,
        "life": life,
        "section": {"material": "plain", **section},
        "materials": {
            "plain": {
                "chloride": {"diffusivity": f"{D} m^2/s"},
                "moisture": {"law": "ambient", "water_content": WATER},
            }
        },
        "exposure": {
            "temperature": "293 K",
            "humidity": 1.0,
            "chloride": f"{SURFACE} kg/m^3 solution",
        },
        "corrosion": {"threshold": "5 kg/m^3 solution"},
        **more,
    }


SLAB = {"shape": "slab", "thickness": "400 mm", "cover": "50 mm", "sealed": ["bottom"]}
SQUARE = {"shape": "rectangle", "width": "200 mm", "height": "200 mm", "cover": "50 mm"}


def danckwerts(x, time, rate):
    """C / C_s in a half-space with a first-order sink (Danckwerts 1950)."""
    reach, spread, decay = (
        x * math.sqrt(rate / D),
        x / math.sqrt(4 * D * time),
        (rate * time) ** 0.5,
    )
    return (np.exp(-reach) * erfc(spread - decay) + np.exp(reach) * erfc(spread + decay)) / 2


def sink_error():
    decay = Term("chloride", source=lambda u: -1e-9 * u.water * u.free_chloride)
    depths, errors = np.array([0.005, 0.01, 0.02, 0.03, 0.04]), []
    with chlorfem.Simulation(plain_case(SLAB), engine="dolfinx", physics=[decay]) as sim:
        for years in (10, 30):
            sim.advance(f"{years} year")
            exact = SURFACE * danckwerts(depths, years * YEAR, 1e-9)
            errors.append(np.abs(sim.at("free_chloride", x=depths) / exact - 1).max())
    return max(errors)


def manufactured(dimension, exp, sin):
    """A function of position and time, in UFL or in NumPy."""
    return lambda x, t: (
        (2 + sin(15 * x[0] + 0.5))
        * (1.5 + sin(11 * x[1]) if dimension > 1 else 1)
        * (2 - exp(-t / (4 * YEAR)))
    )


def manufactured_field(dimension):
    """Nonlinear storage, diffusion and decay, with drift, and each kind of surface condition."""
    exact = manufactured(dimension, ufl.exp, ufl.sin)
    drift = ufl.as_vector([3e-11, -2e-11][:dimension])

    def storage(c):
        return c + 0.1 * c**2

    def flux(c):
        return -1e-11 * (1 + 0.2 * c) * ufl.grad(c) + drift * c

    def source(u):
        t = ufl.variable(u.time)
        c = exact(u.x, t)
        return ufl.diff(storage(c), t) + ufl.div(flux(c)) + 1e-9 * (c**2 - u.tracer**2)

    def inflow(axis, sign):
        return lambda u: sign * flux(exact(u.x, u.time))[axis]

    def outside(axis, sign):
        return lambda u: exact(u.x, u.time) + inflow(axis, sign)(u) / 1e-9

    def held(u):
        return exact(u.x, u.time)

    surface = {"top": held, "bottom": Exchange(1e-9, outside(0, -1))}
    if dimension == 2:
        surface = {
            "top": held,
            "right": held,
            "bottom": Exchange(1e-9, outside(1, 1)),
            "left": Inflow(inflow(0, 1)),
        }
    return Field(
        "tracer",
        storage=lambda u: storage(u.tracer),
        flux=lambda u: flux(u.tracer),
        source=source,
        surface=surface,
        initial=lambda u: exact(u.x, 0),
    )


def field_errors(dimension, refinements):
    """The number of nodes and the root-mean-square error, at each refinement."""
    section = (
        {"shape": "slab", "thickness": "200 mm", "cover": "50 mm"} if dimension == 1 else SQUARE
    )
    found = []
    for refinement in refinements:
        case = plain_case(section, "5 year", refinement=refinement)
        with chlorfem.Simulation(case, physics=[manufactured_field(dimension)]) as sim:
            from dolfinx import fem

            sim.advance()
            x = ufl.SpatialCoordinate(sim.mesh)
            exact = manufactured(dimension, ufl.exp, ufl.sin)(x, sim.time)
            square = fem.form((sim.function("tracer") - exact) ** 2 * ufl.dx(degree=4))
            error = sim.mesh.comm.allreduce(fem.assemble_scalar(square)) / 0.2**dimension
            found.append((sim.mesh.geometry.index_map().size_global, math.sqrt(error)))
    return found


if __name__ == "__main__":
    seen = {
        "sink": sink_error(),
        "slab": field_errors(1, (1, 2, 4)),
        "square": field_errors(2, (0.5, 1, 2)),
    }
    from mpi4py import MPI

    if MPI.COMM_WORLD.rank == 0:
        print(json.dumps(seen | {"ranks": MPI.COMM_WORLD.size}))
