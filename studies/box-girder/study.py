"""The box girder of Biondini et al. (2006): maintenance, real repairs, and the error of the mesh.

Usage: study.py [SAMPLES]. Results go under out/studies, and a second run resumes from them.
"""

import sys
from pathlib import Path

import chlorfem

CASE = Path(__file__).with_name("case.toml")
OUT = Path("out/studies/box-girder")
REPAIR = {"repair.every": "8 year", "repair.depth": "100 mm"}


def main(samples=1000):
    for refinement in (0.5, 1, 2):
        capacity = chlorfem.run(CASE, {"refinement": refinement}).summary["moment_capacity_knm"]
        print(f"Nominal capacity at refinement {refinement}: {capacity}")
    for name, changes, count in (("as-built", {}, samples), ("repaired", REPAIR, samples // 8)):
        results = chlorfem.sample(CASE, changes, n=count, method="antithetic", out=OUT / name)
        print(results, results.summary["reliability"], sep="\n")
        for strategy, figures in results.summary["maintenance"].items():
            print(f"  {strategy}: {figures}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
