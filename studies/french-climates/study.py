"""Three French sites under three climates, after Bastidas-Arteaga et al. (2020).

Only the time to initiation is wanted, so this drives the sampling machinery itself and ends each
life there. Samples are saved under out/studies, and a second run resumes from them.
"""

import sys
from pathlib import Path

import numpy as np
from chlorfem.uncertainty.lives import Lives, Models
from chlorfem.uncertainty.runner import run_samples

import chlorfem
from chlorfem.constants import YEAR
from chlorfem.life import simulate
from chlorfem.uncertainty.chaos import Basis
from chlorfem.uncertainty.design import draw
from chlorfem.uncertainty.sensitivity import grow
from chlorfem.uncertainty.study import Work, checkpoint_of

HERE = Path(__file__).parent
OUT = Path("out/studies/french-climates")
LIFE = 150
BETAS = {"per-kg": "0.07 m^3/kg", "per-mole": "1.974 m^3/kg"}
SCENARIOS = ("without", "rcp4.5", "rcp8.5")
# Site, reading of beta, and lives without and with warming. A tidal life costs a hundred others.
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
    return f"over {LIFE}" if initiation is None else f"{initiation / YEAR:.1f}"


def sound_years(case, life):
    """The years of the life that pass before corrosion starts."""
    return {"years": LIFE if life.initiation is None else life.initiation / YEAR}


def sample(case, count, name):
    design = draw(case, count)
    lives = Lives(Models(case, design.keys), design.values, [sound_years], stop_at_initiation=True)
    outputs = run_samples(lives, count, checkpoint=checkpoint_of(case, design, Work(OUT / name)))
    if outputs.failures:
        sys.exit(f"{name}: {outputs.failures}")
    return design, outputs["years"]


def ranking(design, years):
    """Total Sobol indices of the logarithm, which a small design can fit and the years cannot."""
    growth = grow(Basis(design.joint), design.unit, lambda _: np.log(years), 0.001, len(years))
    total = growth.expansion.sobol(design.joint.families)[1]
    named = (f"{design.keys[i].split('.', 2)[-1]} {total[i]:.2f}" for i in np.argsort(-total)[:6])
    errors = f"{growth.expansion.error:.3f} left out, {growth.fresh_error:.3f} on fresh runs"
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
            f"{site} {beta}: {(years == LIFE).sum()} of {count} censored, median "
            f"{np.median(years):.1f}, sound years {years.mean():.1f} ± {years.std(ddof=1):.1f}"
        )
        print(ranking(design, years))
        # The same inputs again, so that the difference is the climate's alone.
        for scenario in SCENARIOS[1:]:
            _, fewer = sample(load(site, beta, scenario), warmed, f"{site}-{beta}-{scenario}")
            loss = 1 - fewer.mean() / years[:warmed].mean()
            print(f"  {scenario}: {100 * loss:.1f} % fewer sound years", flush=True)


if __name__ == "__main__":
    mean_values()
    sampled_values()
