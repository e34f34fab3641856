"""The marine slab of Truong (2023), sections 2.2.3, 2.4, 2.6, 3.3 and 3.5."""

from pathlib import Path

import numpy as np
from scipy.special import erfc

import chlorfem
from chlorfem.constants import YEAR

HERE = Path(__file__).parent
REPAIRS = HERE / "../../examples/slab-repairs.toml"
RISK = HERE / "../../examples/slab-risk.toml"
OUT = Path("out/studies/marine-slab")
CITIES = {"Haiphong": (23.3, 0.85), "Danang": (25.8, 0.816), "Ho Chi Minh City": (27.4, 0.78)}
SCHEDULES = {
    "S1": {},
    "S2": {"repair.every": "10 year"},
    "S3": {"repair.behind_cover": "20 mm"},
}


def against_the_error_function():
    changes = {"section.cover": "40 mm", "exposure.chloride": "4 kg/m^3 solution", "repair": None}
    years = np.array([5, 10, 20, 50, 70])
    chloride = chlorfem.run(REPAIRS, changes).data.bar_free_chloride.isel(bar=0)
    print("2.2.3, chloride at 40 mm after", years, "years")
    print("  model", chloride.interp(time=years).values.round(2))
    print("  erfc ", (4 * erfc(0.04 / (2 * np.sqrt(2e-12 * years * YEAR)))).round(2))


def corrective_repairs():
    for depth in ("50 mm", "60 mm"):
        summary = chlorfem.run(REPAIRS, {"repair.depth": depth, "life": "72 year"}).summary
        print(f"2.4, repair years at {depth}", np.round(summary["repair_years"], 2))


def cities():
    for city, (celsius, humidity) in CITIES.items():
        changes = {
            "exposure.temperature": f"{celsius} degC",
            "exposure.humidity": humidity,
            "exposure.chloride": "2.95 kg/m^3 solution",
            "repair": None,
        }
        years = [
            chlorfem.run(REPAIRS, changes | {"section.thickness": size}).summary["initiation_years"]
            for size in ("400 mm", "300 mm")
        ]
        print(f"2.6, initiation in {city}, 400 and 300 mm thick", np.round(years, 1))


def random_corrective_repairs():
    results = chlorfem.sample(HERE / "corrective.toml", n=2048, chaos=True, out=OUT / "corrective")
    summary, first = results.summary, results.data.initiation.dropna("sample")
    print("3.3, corrective:", *summary["answer"], *summary["warnings"], sep="\n  ")
    print("  median repair years", [each["median"] for each in summary["repairs"][:5]])
    print(f"  without the censored samples, {first.mean():.1f} ± {first.std():.1f} years")
    print("  ", summary["chaos"])


def scheduled_repairs():
    for name, changes in SCHEDULES.items():
        samples = 2048 if changes else 4096
        results = chlorfem.sample(RISK, changes, n=samples, chaos=not changes, out=OUT / name)
        before = np.round(results.summary["probability_before_repair"], 3)
        print(f"3.5, {name}: probability of corrosion before each repair", before)
        if "chaos" in results.summary:
            print("  ", results.summary["chaos"], results.summary["sobol_total"])


if __name__ == "__main__":
    against_the_error_function()
    corrective_repairs()
    cities()
    random_corrective_repairs()
    scheduled_repairs()
