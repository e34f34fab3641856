"""The harbour column of Truong (2023), from its case files to the ranked repair strategies."""

from pathlib import Path

import chlorfem

HERE = Path(__file__).parent
EXAMPLES = HERE / "../../examples"
OUT = Path("out/studies/harbour-column")


def repair_shapes(surface):
    """Section 4.5: three shapes at the mean values, undiscounted and counted in fractions."""
    column = chlorfem.load_case(
        EXAMPLES / "column-repairs.toml",
        {
            "exposure.chloride": f"{surface} kg/m^3 solution",
            "impacts": {"area": "400 m^2", "interest": 0, "inflation": 0, "count": "fractional"},
        },
    )
    uniform = chlorfem.load_case(column, {"repair.shape": "uniform"})
    deeper = chlorfem.load_case(uniform, {"repair.behind_cover": "10 mm"})
    cases = {"OCR1": uniform, "OCR2": deeper, "CCR3": column}
    return chlorfem.compare(cases, whole_years=True, out=OUT / f"shapes-{surface}")


def repair_concretes(surface):
    """Sections 3.6 and 4.6: two concretes, each planned to a probability of corrosion of 10 %."""
    dearer = {"impacts.materials.shotcrete.cost_factor": 1.2}
    cases = {
        "S1": HERE / "risk-s1.toml",
        "S2": chlorfem.load_case(EXAMPLES / "column-risk.toml", dearer),
    }
    changes = {"exposure.chloride": f"{surface} kg/m^3 solution", "impacts.area": "500 m^2"}
    return chlorfem.compare(cases, changes, risk=0.1, out=OUT / f"concretes-{surface}")


def report(heading, results):
    print(f"\n{heading}\n{results}")
    for each in results.summary["alternatives"]:
        figures = ", ".join(f"{key} {each[key]:.6g}" for key in ("cost", "co2_kg", "waste_m3", "q"))
        print(f"  {each['name']}: years {each['repair_years']}, {figures}", flush=True)


if __name__ == "__main__":
    # The thesis's results follow from the second surface chloride of each pair.
    for surface in (6, 5.21):
        report(f"4.5, surface {surface}", repair_shapes(surface))
    for surface in (5.21, 4.524):
        report(f"4.6, surface {surface}", repair_concretes(surface))
