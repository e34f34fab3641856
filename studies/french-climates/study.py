"""Three French sites under three climates, after Bastidas-Arteaga et al. (2020).

Only the time to corrosion initiation is wanted, so each simulation ends there.
Samples are saved under out/studies, and a second run resumes from them.
"""

import sys
from pathlib import Path

import numpy as np

import chlorfem
from chlorfem.constants import YEAR
from chlorfem.life import simulate
from chlorfem.uncertainty import draw, sobol_indices, solve_samples

HERE = Path(__file__).parent
OUT = Path("out/studies/french-climates")
PERIOD = 150  # years
BETAS = {"per-kg": "0.07 m^3/kg", "per-mole": "1.974 m^3/kg"}
SCENARIOS = ("without", "rcp4.5", "rcp8.5")
# Site, reading of beta, and samples without and with warming. Tides cost a hundred times more.
SAMPLED = (
    ("marseille", "per-kg", 256, 64),
    ("marseille", "per-mole", 256, 64),
    ("strasbourg", "per-kg", 256, 64),
    ("strasbourg", "per-mole", 256, 64),
    ("brest", "per-kg", 80, 32),
)


def load(site, beta, scenario):
    changes = {"materials.opc.chloride.binding.beta": BETAS[beta]}
    if scenario != "without":
        changes["exposure.climate_change"] = scenario
    return chlorfem.load_case(HERE / f"{site}.toml", changes)


def at_mean_values(case):
    initiation = simulate(case, stop_at_initiation=True).initiation
    return f"over {PERIOD}" if initiation is None else f"{initiation / YEAR:.1f}"


def corrosion_free_years(case, record):
    """The time to corrosion initiation, or the analysis period if that is shorter."""
    return {"years": PERIOD if record.initiation is None else record.initiation / YEAR}


def sample(case, count, name):
    design = draw(case, count)
    outputs = solve_samples(
        case, design, corrosion_free_years, stop_at_initiation=True, out=OUT / name
    )
    if outputs.failures:
        sys.exit(f"{name}: {outputs.failures}")
    return design, outputs["years"]


def ranking(design, years):
    """Total Sobol indices of the logarithm, which a small design can fit and the years cannot."""
    found = sobol_indices(design, np.log(years), error=0.001)
    largest = sorted(found.total.items(), key=lambda each: -each[1])[:6]
    named = (f"{key.split('.', 2)[-1]} {index:.2f}" for key, index in largest)
    errors = f"{found.error:.3f} leave-one-out, {found.validation_error:.3f} on fresh samples"
    return f"  total indices: {', '.join(named)}; error {errors}"


def mean_values():
    print("Years to initiation at the mean values, under", ", ".join(SCENARIOS))
    for site in ("brest", "marseille", "strasbourg"):
        for beta in BETAS:
            print(site, beta, [at_mean_values(load(site, beta, each)) for each in SCENARIOS])


def sampled_values():
    for site, beta, count, warmed in SAMPLED:
        design, years = sample(load(site, beta, "without"), count, f"{site}-{beta}")
        print(
            f"{site} {beta}: {(years == PERIOD).sum()} of {count} censored, median "
            f"{np.median(years):.1f}, corrosion-free years "
            f"{years.mean():.1f} ± {years.std(ddof=1):.1f}"
        )
        print(ranking(design, years))
        # The same inputs again, so that the difference is the climate's alone.
        for scenario in SCENARIOS[1:]:
            _, fewer = sample(load(site, beta, scenario), warmed, f"{site}-{beta}-{scenario}")
            loss = 1 - fewer.mean() / years[:warmed].mean()
            print(f"  {scenario}: {100 * loss:.1f} % fewer corrosion-free years", flush=True)


if __name__ == "__main__":
    mean_values()
    sampled_values()
