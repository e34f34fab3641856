"""The girder of Bastidas-Arteaga (2018) by traffic, weather, climate and aggressiveness.

Usage: study.py [SAMPLES]. Results go under out/studies, and a second run resumes from them.
"""

import sys
import tomllib
from pathlib import Path

import chlorfem

CASE = Path(__file__).with_name("case.toml")
OUT = Path("out/studies/bridge-girder-fatigue")
WARMING = {"exposure.climate_change": "pessimistic"}
TROPICAL = {
    "exposure.temperature": {"min": "20 degC", "max": "30 degC"},
    "exposure.humidity": {"min": 0.7, "max": 0.9},
    "life": "150 year",
}
STEADY = {"exposure.temperature": "15 degC", "exposure.humidity": 0.7, "life": "600 year"}
VARIANTS = {  # the changes, and whether the weather is random
    "oceanic": ({}, True),
    "oceanic-warming": (WARMING, True),
    "oceanic-seasonal": ({}, False),
    "oceanic-constant": (STEADY, False),
    "tropical": (TROPICAL, True),
    "tropical-warming": (TROPICAL | WARMING, True),
    "tropical-moderate-current": (
        TROPICAL | {"corrosion.rate.late_current": "2 uA/cm^2", "life": "300 year"},
        True,
    ),
    "tropical-low-current": (
        TROPICAL | {"corrosion.rate.late_current": "0.5 uA/cm^2", "life": "750 year"},
        True,
    ),
    "tropical-moderate-salt": (
        TROPICAL | {"exposure.chloride": "1.15 kg/m^3 concrete free"},
        True,
    ),
}


def main(samples=64):
    print("By cycles a day: median years, mean years, COV, and the probability of failure")
    for name, (changes, random) in VARIANTS.items():
        keys = tomllib.loads(CASE.read_text("utf-8"))
        if not random:
            del keys["exposure"]["noise"]
        results = chlorfem.sample(keys, changes, n=samples, out=OUT / name)
        print(name, *results.summary["warnings"])
        for each in results.summary["fatigue"]:
            shown = (
                each[key] for key in ("median_years", "mean_years", "cov", "failure_probability")
            )
            print(f"  {each['cycles_per_day']:6g}", *(value and round(value, 2) for value in shown))
        print("  stages at the last frequency:", each["stages_mean_years"])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
