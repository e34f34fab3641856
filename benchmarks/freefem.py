"""Running the FreeFEM scripts in peers/."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

PEERS = Path(__file__).parent / "peers"


def run(script, *arguments):
    """What a script prints as results, and the seconds that it reports for itself."""
    environment = {"FF_LOADPATH": "/usr/lib/freefem++", **os.environ}
    command = ["FreeFem++-nw", "-v", "0", str(PEERS / script), *map(str, arguments)]
    printed = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    lines = [line.split() for line in printed.stdout.splitlines() if line.strip()]
    results = [float(words[1]) for words in lines if words[0] == "result"]
    return results, next(float(words[1]) for words in lines if words[0] == "seconds")


def weather(case, model, hours):
    """Free chloride at the nodes of a model after some hours, and the seconds taken."""
    mesh, salt = model.mesh, case.exposure.chloride
    settings = [
        hours,
        len(mesh.points),
        not salt.basis.free,
        salt.value,
        case.materials["opc"].moisture.isotherm.paste,
        model.start.temperature,
        model.start.humidity,
    ]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        _write_arrays(folder / "settings.txt", settings)
        _write_arrays(folder / "weather.txt", model.climate.temperature, model.climate.humidity)
        if mesh.dimension == 1:
            _write_arrays(folder / "nodes.txt", mesh.points[:, 0])
            return run("weather.edp", "-DSLAB=1", folder)
        _write_mesh(mesh, folder / "section.msh")
        return run("weather.edp", folder)


def _write_arrays(path, *arrays):
    path.write_text("".join(f"{len(a)}\n{' '.join(str(float(x)) for x in a)}\n" for a in arrays))


def _write_mesh(mesh, path):
    first, second = (mesh.points[mesh.cells[:, k]] - mesh.points[mesh.cells[:, 0]] for k in (1, 2))
    clockwise = first[:, 0] * second[:, 1] < first[:, 1] * second[:, 0]
    cells = np.where(clockwise[:, None], mesh.cells[:, ::-1], mesh.cells)
    lines = [f"{len(mesh.points)} {len(cells)} {len(mesh.facets)}"]
    lines += [f"{x} {y} 0" for x, y in mesh.points]
    lines += [f"{a} {b} {c} 0" for a, b, c in cells + 1]
    lines += [f"{a} {b} 1" for a, b in mesh.facets + 1]
    path.write_text("\n".join(lines) + "\n")
