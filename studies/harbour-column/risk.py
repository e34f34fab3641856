"""The harbour column of Truong (2023): repairs (section 2.5), probability of corrosion (3.6)."""

from pathlib import Path

import numpy as np

import chlorfem

HERE = Path(__file__).parent
REPAIRS = HERE / "../../examples/column-repairs.toml"
CASES = {"S1": HERE / "risk-s1.toml", "S2": HERE / "../../examples/column-risk.toml"}
OUT = Path("out/studies/harbour-column")
SHAPES = {
    "OCR1": {"repair.shape": "uniform"},
    "OCR2": {"repair.shape": "uniform", "repair.behind_cover": "10 mm"},
    "CCR3": {},
}
# Strategy, surface chloride, years between repairs, and samples.
PLANS = (
    ("S2", 5.21, 10, 4096),
    ("S2", 5.21, 15, 2048),
    ("S2", 4.524, 10, 2048),
    ("S2", 4.524, 15, 2048),
    ("S1", 4.524, 15, 2048),
)


def corrective_repairs():
    for surface in (6, 5.21):
        for name, shape in SHAPES.items():
            changes = shape | {"exposure.chloride": f"{surface} kg/m^3 solution"}
            years = chlorfem.run(REPAIRS, changes).summary["repair_years"]
            print(f"2.5, {name}, surface {surface}: repair years", np.round(years, 2))


def scheduled_repairs():
    for plan in PLANS:
        strategy, surface, interval, samples = plan
        changes = {
            "exposure.chloride": f"{surface} kg/m^3 solution",
            "repair.every": f"{interval} year",
            "life": f"{2 * interval + 1} year",  # later repairs repeat the second
        }
        name, chaos = f"{strategy}-{surface}-{interval}", interval == 10
        results = chlorfem.sample(CASES[strategy], changes, n=samples, chaos=chaos, out=OUT / name)
        summary = results.summary
        before = np.round(summary["probability_before_repair"], 3)
        print(f"3.6, {name}: probability of corrosion before each repair", before, flush=True)
        if chaos:
            print("  ", summary["chaos"])
            print(
                results.data.sobol_total_over_time.sel(level_time=[10, 20]).to_pandas().T.round(3)
            )


if __name__ == "__main__":
    corrective_repairs()
    scheduled_repairs()
