"""A patch of limited height on a column corner, set beside the plane section.

Usage: [mpiexec -n 2] python study.py [DIVISIONS]. The mesh is small with 1 division, and by default
has 2. The figure goes under out/studies.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from corner_mesh import COVER, OVERRIDES, PATCH_TOP, PATCH_WIDTH, tagged_mesh
from matplotlib.figure import Figure
from mpi4py import MPI

import chlorfem

CASE = Path(__file__).with_name("case.toml")
OUT = Path("out/studies/column-corner")
YEAR = 365.25 * 86400
REPAIR, END = 7, 25  # years, as in the case
NO_REPAIR = {"repair.when": []}
CORNER, BESIDE, MID_FACE, FAR = 40, 120, 200, 290  # three values of x and one of z, in mm


def monthly(sim, read):
    """What `read` gives at first exposure and at the end of each month."""
    values = [read()]
    for month in range(1, 12 * END + 1):
        sim.advance(month * YEAR / 12)
        values.append(read())
    return np.array(values)


def solid_history(divisions):
    """C/C_crit by month, x and z in mm, at the nodes that lie at the depth of the steel."""
    with chlorfem.Simulation(CASE, OVERRIDES, **tagged_mesh(divisions)) as sim:
        ratio = sim.function("threshold_ratio")
        space = ratio.function_space
        owned = space.tabulate_dof_coordinates()[: space.dofmap.index_map.size_local]
        nodes = np.flatnonzero(np.isclose(owned[:, 1], COVER))
        ratios = monthly(sim, lambda: ratio.x.array[nodes])
        ratios = np.hstack(sim.mesh.comm.allgather(ratios))
        x, _, z = (1000 * np.vstack(sim.mesh.comm.allgather(owned[nodes]))).round(6).T
    places = {"x": ("node", x), "z": ("node", z)}
    table = xr.DataArray(ratios, dims=("month", "node"), coords=places)
    return table.set_index(node=["x", "z"]).unstack().sortby(["x", "z"]).sel(z=slice(-FAR, FAR))


def plane_history(overrides, **mesh):
    """C/C_crit by month and x in mm, at the depth of the steel."""
    x = np.array([CORNER, BESIDE, MID_FACE])
    with chlorfem.Simulation(CASE, overrides, engine="compiled", **mesh) as sim:
        ratios = monthly(sim, lambda: sim.at("threshold_ratio", x / 1000, COVER))
    return xr.DataArray(ratios, dims=("month", "x"), coords={"x": x})


def plane_histories(overrides, **mesh):
    """Those of the section through the patch, and of one that is never repaired."""
    return [plane_history(overrides | each, **mesh) for each in ({}, NO_REPAIR)]


def controlled_refinement():
    """What error control chooses for the time to initiation, on the built-in plane mesh."""
    summary = chlorfem.run(CASE, NO_REPAIR).summary
    refinement, error = summary["refinement"], summary["error_estimate"]
    report(f"Built-in mesh: refinement {refinement:g}, estimated error {error:.2%}")
    return {"refinement": refinement}


def initiation(history, since=0):
    """The year in which each point first rises to the threshold, after the year `since`.

    It is NaN if the point does not reach the threshold, and `since` if it is never below it.
    """
    ratios = history.values[12 * since :]
    rises = (ratios[:-1] < 1) & (ratios[1:] >= 1)
    month = rises.argmax(axis=0)
    before, after = (np.take_along_axis(ratios, month[None] + k, axis=0)[0] for k in (0, 1))
    share = (1 - before) / np.where(rises.any(axis=0), after - before, np.nan)
    years = np.where((ratios >= 1).all(axis=0), since, since + (month + share) / 12)
    return history[0].copy(data=years)


def figures(patched, unrepaired):
    """What the solid must share with the plane sections through its patch and far from it."""
    again = initiation(patched, REPAIR)
    return {
        "Corner bar, before the repair (year)": float(initiation(patched).sel(x=CORNER)),
        "Mid-face, far from the patch (year)": float(initiation(unrepaired).sel(x=MID_FACE).mean()),
        "Corner bar, far, at the end (C/C_crit)": float(unrepaired[-1].sel(x=CORNER).mean()),
        "Corner bar, middle of the patch (year)": float(again.sel(x=CORNER)),
        "Beside the middle of the patch (year)": float(again.sel(x=BESIDE)),
    }


def near_the_joints(solid):
    """The year in which corrosion starts after the repair, by the distance beyond each joint."""
    years, top = initiation(solid, REPAIR), round(1000 * PATCH_TOP)
    beyond = np.array([-top, -75, -45, -25, -10, 0, 10, 25, 50, FAR - top])
    columns = {
        (place, joint): years.sel(x=x, z=sign * (top + beyond)).values
        for place, x in (("corner bar", CORNER), ("beside the patch", BESIDE))
        for joint, sign in (("upper", 1), ("lower", -1))
    }
    return pd.DataFrame(columns, pd.Index(beyond, name="mm beyond the joint"))


def draw(solid, patched, unrepaired):
    years, top, width = initiation(solid, REPAIR), 1000 * PATCH_TOP, 1000 * PATCH_WIDTH
    figure = Figure(figsize=(9, 5.8), layout="constrained")
    plane, bars = figure.subplots(1, 2, sharey=True, width_ratios=[1, 2])

    levels = np.arange(REPAIR, 22)
    shades = plane.contourf(years.x, years.z, years.fillna(END).T, levels, extend="max")
    plane.plot([CORNER, width, width, CORNER], [top, top, -top, -top], "k--")
    plane.set(xlabel="x, along the face (mm)", ylabel="z, above the middle of the patch (mm)")
    plane.set_title("At the depth of the steel")
    figure.colorbar(shades, label="Year in which corrosion starts")

    bars.axhspan(-top, top, color="0.93")
    for name, x, colour in (("corner bar", CORNER, "C3"), ("bar beside the patch", BESIDE, "C0")):
        bars.plot(years.sel(x=x), years.z, color=colour, label=f"{name}, solid")
        inside, outside = (initiation(each, REPAIR).sel(x=x) for each in (patched, unrepaired))
        steps = [outside, outside, inside, inside, outside, outside]
        heights = [-FAR, -top, -top, top, top, FAR]
        bars.plot(steps, heights, ":", color=colour, label="plane sections")
    bars.set(xlabel=f"Year in which corrosion starts, after the repair in year {REPAIR}")
    bars.set_title("Along two bars; the height of the patch is grey")
    bars.legend(loc="upper right", fontsize="small")
    return figure


def report(*items):
    if MPI.COMM_WORLD.rank == 0:
        print(*items, sep="\n", flush=True)


def main(divisions=2):
    solid = solid_history(divisions)
    report(near_the_joints(solid).round(2))
    planes = plane_histories(OVERRIDES, **tagged_mesh(divisions, solid=False))
    agreement = {
        "solid": figures(solid.sel(z=0), solid.sel(z=[-FAR, FAR])),
        "plane, same grid": figures(*planes),
        "plane, built-in mesh": figures(*plane_histories(controlled_refinement())),
    }
    report(pd.DataFrame(agreement).round(3).to_string())
    if MPI.COMM_WORLD.rank == 0:
        OUT.mkdir(parents=True, exist_ok=True)
        draw(solid, *planes).savefig(OUT / f"years-{divisions}.png", dpi=110)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
