"""Run under mpiexec: each rank writes what it saw into the folder given."""

import math
import pickle
import sys
from pathlib import Path

import numpy as np
from small_models import graded_box, repaired_life, rich_model

from chlorfem import runtime
from chlorfem.case import load_case
from chlorfem.constants import DAY
from chlorfem.errors import ChlorfemError, InputError
from chlorfem.life import simulate
from chlorfem.transport.driver import Transport

# With one cell, a rank has nothing at all.
MESHES = {"one cell": (1, 1), "two cells": (1, 2), "section": (2, 12)}


def life_on(name):
    return repaired_life(rich_model(graded_box(*MESHES[name])), "dolfinx")


def column_repair_times():
    path = Path(__file__).parents[3] / "examples" / "column-repairs.toml"
    record = simulate(load_case(path, {"engine": "dolfinx", "life": "25 year"}))
    return [repair.time for repair in record.repairs]


def poisoned_at_one_node():
    sources = np.zeros((3, 13))
    sources[2, -1] = math.nan
    with Transport(rich_model(graded_box(1), sources=lambda time: sources), "dolfinx") as transport:
        transport.advance(DAY)


def refuse():
    raise InputError("is wrong", "a.key")


def error_of(function):
    try:
        function()
    except ChlorfemError as error:
        return error


if __name__ == "__main__":
    seen = {"ranks": runtime.ranks(), "root": runtime.on_root(runtime.ranks)}
    seen["refusal"] = error_of(lambda: runtime.on_root(refuse))
    seen["failure"] = error_of(poisoned_at_one_node)
    seen["column"] = column_repair_times()
    seen.update({name: life_on(name) for name in MESHES})
    from chlorfem.transport.dolfinx import linear

    linear.DIRECT_NODES[2] = 0
    with Transport(rich_model(graded_box(2, 24, 6), "moisture"), "dolfinx") as transport:
        transport.advance(DAY / 24)
        seen["iterative"] = transport.fields().free
    Path(sys.argv[1], str(runtime.rank())).write_bytes(pickle.dumps(seen))
