"""The DOLFINx mesh, tags and functions of a simulation."""

import numpy as np
import pytest
from example_cases import needs_dolfinx, plain_case
from stepped_cases import D, free, repairable
from stepped_on_ranks import integrals

from chlorfem import InputError, Simulation

pytestmark = needs_dolfinx


def test_the_tags_measure_the_regions_and_the_faces_of_the_section():
    section = {"shape": "rectangle", "width": "300 mm", "height": "200 mm", "sealed": ["left"]}
    case = plain_case(
        section=section | {"cover": "30 mm", "material": "c"},
        repair={"when": [], "depth": "40 mm"},
        symmetry=False,
        refinement=0.25,
    )
    kept = 0.26 * 0.12
    sizes = {"kept": kept, "repaired": 0.06 - kept, "top": 0.3, "bottom": 0.3, "right": 0.2}
    with Simulation(case, engine="dolfinx") as sim:
        assert integrals(sim) == pytest.approx(sizes | {"chloride": 0})


def test_a_function_follows_the_simulation_through_steps_repairs_and_restores(tmp_path):
    with Simulation(repairable(), engine="dolfinx") as sim:
        function = sim.function("free_chloride")
        depths = function.function_space.tabulate_dof_coordinates()[:, 0]
        sim.advance("10 year")
        assert function.x.array == pytest.approx(free(depths, 10), abs=0.02)
        assert integrals(sim)["chloride"] == pytest.approx(2 * np.sqrt(10 * D / np.pi), rel=0.005)
        saved = sim.save(tmp_path / "state")
        sim.repair()
        assert function.x.array == pytest.approx(0, abs=1e-6)
        sim.restore(saved)
        sim.advance("20 year")
        assert function.x.array == pytest.approx(free(depths, 20), abs=0.02)
        assert sim.function("free_chloride") is function
        assert function.function_space.mesh.topology.dim == sim.mesh.topology.dim == 1


@pytest.mark.parametrize("call", ["advance", "repair", "results", "at"])
def test_a_write_to_a_function_is_refused_and_undone(call):
    with Simulation(repairable(), engine="dolfinx") as sim:
        sim.advance("1 day")
        function = sim.function("temperature")
        function.x.array[3] = 300.0
        with pytest.raises(InputError, match='wrote to the function of "temperature"'):
            sim.at("water", 0.02) if call == "at" else getattr(sim, call)()
        assert function.x.array == pytest.approx(293.15)
        sim.advance("2 day")
