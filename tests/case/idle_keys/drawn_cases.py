"""Small random slabs in which many of the keys have no effect, and a way to change each key."""

import random
import re

import numpy as np

from chlorfem.case import load_case
from chlorfem.case.presets.filling import dotted
from chlorfem.life import simulate
from chlorfem.transport.engine import THRESHOLD_RATIO

SURFACES = ("20 kg/m^3 solution", "1.5 % cement", "0.3 % concrete", "5 kg/m^3 concrete free")
THRESHOLDS = ("2 kg/m^3 solution", "0.1 % cement", "0.02 % concrete", "0.4 kg/m^3 concrete free")
BSB = {"law": "bsb", "water_cement": 0.5, "paste": "600 kg/m^3"}
SEASONS = {"min": "5 degC", "max": "22 degC"}
# What a change may do to an answer through rounding and the solver's own tolerance.
UNMOVED = 1e-6


def some(luck, probability, **keys):
    return {key: value for key, value in keys.items() if luck.random() < probability}


def material(luck, flows):
    chloride = {"diffusivity": "3e-11 m^2/s"} | some(
        luck,
        0.4,
        reference_temperature="20 degC",
        reference_age="56 day",
        activation_energy="40 kJ/mol",
        ageing_exponent=0.2,
        ageing_ends=luck.choice(["0.5 year", "30 year"]),
        ageing_floor=luck.choice([0.1, 0.9]),
        critical_humidity=0.75,
    )
    binding = luck.choice([{"law": "linear"}, {"law": "langmuir", "beta": "0.1 m^3/kg"}])
    chloride |= some(luck, 0.2, binding=binding | {"alpha": 0.1})
    chloride |= some(luck, 0.15, concentration_effect={"law": "ionic", "coefficient": 8.0})
    moisture = luck.choice([{"water_content": 0.12}] * 3 + [{"isotherm": BSB}]) | {"law": "ambient"}
    if flows:
        moisture = {"law": "bazant-najjar", "diffusivity": "3e-10 m^2/s", "isotherm": BSB}
        moisture |= some(luck, 0.5, activation_energy="30 kJ/mol", reference_temperature="290 K")
    heat = {"conductivity": "0.1 W/(m K)", "specific_heat": "5000 J/(kg K)"}
    return {
        "cement": "400 kg/m^3",
        "density": "2400 kg/m^3",
        "chloride": chloride,
        "moisture": moisture | some(luck, 0.4, curing="20 day"),
    } | some(luck, 0.4, age="40 day", heat=heat)


def exposure(luck, surface, flows):
    change = luck.choice(
        [{"warming": "3 K"}, {"humidity": 0.05}, {"warming": "3 K", "humidity": -0.1}]
    )
    keys = {
        "chloride": surface,
        "temperature": SEASONS if flows else luck.choice(["20 degC", "12 degC", SEASONS]),
        "humidity": 0.8 if flows else luck.choice([0.8, 1.0]),
    } | some(
        luck,
        0.3,
        heat_transfer="2 W/(m^2 K)",
        moisture_transfer="1e-8 m/s",
        climate_change=change | {"over": "5 year"},
        noise={"law": "yearly", "temperature": "2 K"},
        seed=4,
    )
    keys |= some(luck, 0.1, chloride_transfer="1e-9 m/s")
    if not flows and luck.random() < 0.2:
        keys |= {"kind": "immersed", "sea_temperature": "14 degC"}
    elif luck.random() < 0.2:
        keys["faces"] = {
            "top": {"chloride": surface} | some(luck, 0.5, heat_transfer="3 W/(m^2 K)")
        }
    return keys


def drawn_case(seed):
    luck = random.Random(seed)
    flows, basis = luck.random() < 0.15, luck.randrange(4)
    threshold = THRESHOLDS[basis if luck.random() < 0.7 else luck.randrange(4)]
    keys = {
        "format": 1,
        "life": "2 year",
        "section": {"shape": "slab", "thickness": "90 mm", "cover": "20 mm", "material": "old"}
        | {"sealed": ["bottom"]},
        "materials": {"old": material(luck, flows)},
        "exposure": exposure(luck, SURFACES[basis], flows),
        "corrosion": {"threshold": threshold}
        | some(luck, 0.3, rate="1 uA/cm^2", bar_diameter="16 mm"),
    }
    if "rate" in keys["corrosion"]:
        keys["corrosion"] |= some(luck, 0.5, pitting=5.0)
    keys |= some(luck, 0.3, initial={"humidity": 0.9})
    if luck.random() < 0.5:
        own = {"diffusivity": "1e-11 m^2/s"} | some(luck, 0.4, ageing_exponent=0.3)
        keys["materials"]["new"] = {"like": "old", "chloride": own}
    if luck.random() < 0.5:
        keys["repair"] = {"when": [luck.choice(["1 year", "1 year", "5 year"])], "depth": "30 mm"}
        keys["repair"] |= {"material": luck.choice(list(keys["materials"]))}
        keys["repair"] |= some(luck, 0.3, loss=0.05)
    return keys


def changes(keys, path=()):
    """Each dotted key that holds a number, with a somewhat different value."""
    for name, value in enumerate(keys) if isinstance(keys, list) else keys.items():
        key = (*path, str(name))
        if isinstance(value, dict | list):
            yield from changes(value, key)
        elif isinstance(value, float):
            yield dotted(*key), 0.93 * value
        elif name == "seed":
            yield dotted(*key), value + 1
        elif isinstance(value, str) and (found := re.fullmatch(r"([-\d.e]+)( .+)", value)):
            yield dotted(*key), f"{0.97 * float(found[1])!r}{found[2]}"


def outcome(case):
    """The figures of the summary, with the highest and the last chloride at the steel."""
    run = simulate(case)
    ratios, steel = run.readings[:, :, THRESHOLD_RATIO], run.corroded
    figures = [run.initiation or 0.0, *run.repair_times, ratios.max(), ratios[-1].max()]
    if steel:
        figures += [steel.cracking or 0.0, steel.radius_loss[-1].max(), steel.area_loss[-1].max()]
    return np.nan_to_num(figures)


def shifts(keys):
    """For each number in a case, the greatest relative change of the outcome that it brings."""
    case = load_case(keys)
    before = outcome(case)
    for key, value in changes(keys):
        after = outcome(load_case(case, {key: value}))
        yield key, float(np.max(np.abs(after - before) / np.maximum(before, 1e-300)))


def allowance(key):
    """The depth of a repair shapes the mesh, even if no repair is made."""
    return 0.005 if key == "repair.depth" else UNMOVED


def is_listed(key, idle):
    return any(key == each or key.startswith(f"{each}.") for each in idle)
