"""A slab that follows the error function, so that its posterior can be worked out on a grid."""

import numpy as np
from core_files import curve
from scipy import stats

D, SURFACE, COVER = "materials.c.chloride.diffusivity", "exposure.chloride", "section.cover"
THRESHOLD = 0.5
PRIORS = {
    D: {"distribution": "lognormal", "cov": 0.5},
    SURFACE: {"distribution": "lognormal", "cov": 0.4},
    COVER: {"distribution": "normal", "sd": "8 mm", "lower": "20 mm"},
}


def slab(observations, keys=(D, SURFACE), **tables):
    material = {
        "cement": "400 kg/m^3",
        "chloride": {"diffusivity": "1e-12 m^2/s"},
        "moisture": {"law": "ambient", "water_content": 0.1},
    }
    return {
        "format": 1,
        "life": "60 year",
        "section": {"shape": "slab", "thickness": "600 mm", "cover": "50 mm", "material": "c"},
        "materials": {"c": material},
        "exposure": {"temperature": "20 degC", "humidity": 0.9, "chloride": "2 % cement"},
        "corrosion": {"threshold": f"{THRESHOLD} % cement"},
        "uncertain": {key: PRIORS[key] for key in keys},
        "observations": {"draws": 256} | observations,
    } | tables


def core(surface, diffusivity, years, **keys):
    """An exact profile, as a table of the case."""
    points = [
        [f"{x} mm", f"{curve(x, surface, diffusivity, years)} % cement"] for x in (5, 15, 30, 45)
    ]
    return {"points": points, "age": f"{years} year", "error": "0.05 % cement"} | keys


def lognormal(mean, cov):
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.sqrt(1 + cov**2))


def grid(size):
    """Diffusivity, surface value and cover in mm, at points of equal prior probability."""
    laws = (lognormal(1e-12, 0.5), lognormal(2, 0.4), stats.truncnorm(-30 / 8, np.inf, 50, 8))
    axes = (law.ppf((np.arange(n) + 0.5) / n) for law, n in zip(laws, size, strict=True))
    return np.meshgrid(*axes, indexing="ij", sparse=True)


def gap(draws, values, weights):
    """The greatest difference between the distribution of the draws and that on the grid."""
    values, weights = (each.ravel() for each in np.broadcast_arrays(values, weights))
    distinct, place = np.unique(values, return_inverse=True)
    mass = np.bincount(place, weights) / weights.sum()
    below = np.searchsorted(np.sort(draws), distinct) / len(draws)
    return float(np.abs(below - (mass.cumsum() - mass / 2)).max())
