"""Cases with a section that bends."""

from example_cases import example, plain_case

from chlorfem.life import simulate
from chlorfem.structure.capacity import capacities
from chlorfem.structure.damage import observer_of
from chlorfem.transport.setup import build_model

STRENGTHS = {"concrete_strength": "32 MPa", "steel_strength": "500 MPa"}


def bar(x, y, diameter):
    return {"x": f"{x:.4f} mm", "y": f"{y:.4f} mm", "diameter": f"{diameter} mm"}


def damage(years, concentration="10 kg/m^3 solution", **more):
    return {"concentration": concentration, "time": f"{years} year", **more}


def strip(**changes):
    """A beam salted from below alone, so that chloride follows the error function."""
    section = {
        "shape": "rectangle",
        "width": "300 mm",
        "height": "500 mm",
        "sealed": ["top", "left", "right"],
        "material": "c",
        "bars": [bar(x, 60, 24) for x in (60, 150, 240)],
    }
    return plain_case(**{"section": section, "capacity": STRENGTHS, **changes})


def beam(**changes):
    return example("beam-capacity", {key.replace("__", "."): v for key, v in changes.items()})


def observed(case):
    model = build_model(case)
    return simulate(case, model=model, observer=observer_of(case, model))


def analysed(case):
    return capacities(case, observed(case))
