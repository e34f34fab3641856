"""Random linear cases, and their years to initiation by Fourier and Bessel series."""

import math

import numpy as np
from scipy import integrate, optimize, special

DAY, YEAR = 86400.0, 365.25 * 86400
ODD, ROOTS = 2 * np.arange(1500) + 1, special.jn_zeros(0, 500)
SEALED = {
    "slab": [[], ["bottom"]],
    "circle": [[]],
    "rectangle": [[], ["top"], ["top", "left"], ["top", "left", "right"]],
}


def unreached(depth, thickness, open_faces, spread):
    """The share of the surface value that a plate still lacks. `spread` is the integral of D."""
    if not open_faces:
        return 1.0
    waves = ODD * math.pi / (thickness * (3 - open_faces))
    return (4 / (math.pi * ODD) * np.sin(waves * depth) * np.exp(-(waves**2) * spread)).sum()


def share_reached(section, spread):
    size, cover, sealed = section["sizes"], section["cover"], set(section["sealed"])
    if section["shape"] == "circle":
        radius = size[0] / 2
        terms = 2 * special.j0(ROOTS * (1 - cover / radius)) / (ROOTS * special.j1(ROOTS))
        return 1 - (terms * np.exp(-((ROOTS / radius) ** 2) * spread)).sum()
    left = unreached(cover, size[0], len({"top", "bottom"} - sealed), spread)
    if section["shape"] == "rectangle":
        left *= unreached(cover, size[1], len({"left", "right"} - sealed), spread)
    return 1 - left


def draw(seed):
    """A case, and its exact years to initiation, which are drawn first."""
    luck = np.random.default_rng(seed)
    shape = str(luck.choice(["slab", "slab", "circle", "rectangle"]))
    cover = luck.integers(15, 90) / 1000
    sizes = luck.integers(30, 90, 2) / 100
    sealed = SEALED[shape][luck.integers(len(SEALED[shape]))]
    section = {"shape": shape, "cover": cover, "sizes": sizes, "sealed": sealed}
    share, years = math.exp(luck.uniform(math.log(0.03), math.log(0.75))), luck.uniform(3, 45)
    exponent = float(luck.choice([0, luck.uniform(0.1, 0.85)]))
    age, late = float(luck.choice([0, 1, 28, 3650])) * DAY, float(luck.choice([0, 0, 20])) * YEAR
    spread = optimize.brentq(lambda at: share_reached(section, at) - share, 1e-6, 1, xtol=1e-16)
    start, end = age + late, age + late + years * YEAR
    # By quadrature in the logarithm of the age, and not by the formula under test.
    aged, _ = integrate.quad(
        lambda u: (28 * DAY) ** exponent * math.exp((1 - exponent) * u),
        math.log(start) if start else -np.inf,
        math.log(end),
    )
    names = {"slab": ["thickness"], "circle": ["diameter"], "rectangle": ["height", "width"]}
    salt = "3 % cement"
    if late:
        times = [0, late / YEAR - 1e-4, late / YEAR + 1e-4]
        salt = {"times": times, "time_unit": "year", "values": [0, 0, 3], "unit": "% cement"}
    case = {
        "format": 1,
        "life": "70 year",
        "section": {"shape": shape, "cover": f"{cover} m", "material": "c"}
        | {name: f"{size} m" for name, size in zip(names[shape], sizes, strict=False)}
        | ({"sealed": sealed} if sealed else {}),
        "materials": {
            "c": {
                "cement": "400 kg/m^3",
                "age": f"{age} s",
                "chloride": {"diffusivity": f"{spread / aged} m^2/s", "ageing_exponent": exponent},
                "moisture": {"law": "ambient", "water_content": 0.12},
            }
        },
        "exposure": {"temperature": "20 degC", "humidity": 1, "chloride": salt},
        "corrosion": {"threshold": f"{3 * share} % cement"},
    }
    return case, years + late / YEAR
