"""The hollow pier of Biondini et al. (2006): domains, three paths of load, and maintenance.

Usage: study.py [SAMPLES]. Results go under out/studies, and a second run resumes from them.
"""

import sys
from pathlib import Path

import chlorfem

CASE = Path(__file__).with_name("case.toml")
OUT = Path("out/studies/bridge-pier")


def main(samples=1000):
    print(chlorfem.run(CASE, out=OUT / "nominal"))
    print("At refinement 1:", chlorfem.run(CASE, {"refinement": 1}).summary["moment_capacity_knm"])
    results = chlorfem.sample(CASE, n=samples, method="antithetic", out=OUT / "sampled")
    print(results, results.summary["reliability"], sep="\n")
    for strategy, figures in results.summary["maintenance"].items():
        print(f"  {strategy}: {figures}")
    moments = results.data.ultimate_moment.sel(direction=[0, 90, 45]).isel(capacity_time=[0, -1])
    print("Means in kN m", moments.mean("sample").to_pandas(), sep="\n")
    print("Deviations", moments.std("sample").to_pandas(), sep="\n")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
