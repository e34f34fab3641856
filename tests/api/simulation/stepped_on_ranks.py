"""Run under mpiexec: restore a serial state, save one, and look at the DOLFINx objects."""

import json
import sys
from pathlib import Path

from example_cases import example
from stepped_cases import event_years

from chlorfem import InputError, Simulation, runtime


def column(engine):
    return Simulation(example("column-repairs", {"life": "45 year"}), engine=engine)


def go_halfway(sim):
    sim.advance("8 year")
    sim.expose({"chloride": "8 kg/m^3 solution"})
    sim.advance("22 year")


def integrals(sim):
    """The area of each region, the length of each face and the chloride held, over all ranks."""
    import ufl
    from dolfinx import fem

    dx = ufl.Measure("dx", sim.mesh, subdomain_data=sim.cell_tags)
    ds = ufl.Measure("ds", sim.mesh, subdomain_data=sim.facet_tags)
    forms = {name: 1 * dx(tag) for name, tag in sim.regions.items()}
    forms |= {name: 1 * ds(tag) for name, tag in sim.faces.items()}
    forms["chloride"] = sim.function("total_chloride") * dx
    total = sim.mesh.comm.allreduce
    return {name: total(fem.assemble_scalar(fem.form(form))) for name, form in forms.items()}


def main(folder):
    seen = {}
    with column("dolfinx") as sim:
        go_halfway(sim)
        sim.save(folder / "two ranks")
        seen["integrals"] = integrals(sim)
        seen["at"] = sim.at("free_chloride", "30 mm", "370 mm")
        if runtime.rank() == 1:
            sim.function("total_chloride").x.array[0] += 1
        for name, call in (("write", sim.advance), ("file", lambda: sim.restore(folder / "none"))):
            try:
                call()
            except InputError as error:
                seen[name] = str(error)
    with column("dolfinx") as sim:
        sim.restore(folder / "one rank")
        sim.advance()
        seen["years"] = event_years(sim)
    (folder / f"{runtime.rank()}.json").write_text(json.dumps(seen))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
