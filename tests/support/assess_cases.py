"""A slab whose histories can be worked out by hand, and the wall in Hilo."""

from pathlib import Path

from scipy.special import erfc, erfcinv

from chlorfem.case import load_case
from chlorfem.constants import YEAR

HILO = Path(__file__).parents[2] / "studies" / "hilo-wall" / "case.toml"
COVER, DIFFUSIVITY = 0.05, 1e-12


def normal(mean, sd):
    return {"distribution": "normal", "mean": mean, "sd": sd}


def salt(value):
    return f"{value} kg/m^3 solution"


def share_at_steel(years):
    return erfc(COVER / (2 * (DIFFUSIVITY * years * YEAR) ** 0.5))


def initiation_years(surface, threshold=2.0):
    return (COVER / (2 * erfcinv(threshold / surface))) ** 2 / DIFFUSIVITY / YEAR


def small_case(overrides=None):
    """Corrosion starts after 87, 24.1 and 14.6 years at the three exposures, in 50 years.

    So the first is never repaired, the second is patched at 30 years, and the third is protected
    from 20 to 40 years and then patched.
    """
    keys = {
        "format": 1,
        "life": "50 year",
        "section": {
            "shape": "slab",
            "thickness": "400 mm",
            "cover": "50 mm",
            "material": "c",
            "sealed": ["bottom"],
        },
        "materials": {
            "c": {
                "chloride": {"diffusivity": "1e-12 m^2/s"},
                "moisture": {"law": "ambient", "water_content": 0.1},
            }
        },
        "exposure": {"temperature": "20 degC", "humidity": 1, "chloride": salt(10)},
        "corrosion": {"threshold": salt(2), "rate": "1 uA/cm^2", "cracking": "58 um"},
        "repair": {"when": [], "depth": "150 mm"},
        "assess": {
            "lives": 1,
            "monte_carlo": 0,
            "exposure": {
                "key": "exposure.chloride",
                "values": [salt(4), salt(10), salt(20)],
                "distribution": [
                    {"weight": 0.2, "mean": salt(4)},
                    {"weight": 0.5, "mean": salt(10)},
                    {"weight": 0.3, "mean": salt(20)},
                ],
            },
            "inspections": {"survey": {"every": "10 year", "sees": "corrosion"}},
            "actions": {
                "protect": {"kind": "cathodic-protection", "service_life": "20 year"},
                "patch": {"kind": "patch", "material": "c"},
            },
            "rules": [
                {"corrosion": True, "remaining_at_least": "25 year", "do": "protect"},
                {"damage": True, "do": "patch"},
                {"expired": True, "do": "patch"},
                {"do": "nothing"},
            ],
            "impacts": {
                "cost": {
                    "unit": "EUR",
                    "first": {"protect": normal(200, 30), "patch": normal(100, 20)},
                    "yearly": {"protect": normal(5, 2)},
                },
                "downtime": {"unit": "day", "first": {"protect": 60, "patch": 30}},
            },
        },
    }
    return load_case(keys, overrides)
