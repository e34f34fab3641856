"""Cases for the tests of uncertainty."""

from pathlib import Path

import chlorfem

EXAMPLES = Path(__file__).parents[2] / "examples"
SLAB = EXAMPLES / "slab-risk.toml"
COLUMN = EXAMPLES / "column-risk.toml"
DIFFUSIVITY = "materials.opc.chloride.diffusivity"


def normal(**keys):
    return {"distribution": "normal", **keys}


def scattered(uncertain, changes=None, base=SLAB):
    return chlorfem.load_case(base, {"uncertain": uncertain, **(changes or {})})


def fickian(uncertain, **more):
    """A deep slab with a constant diffusivity, in which chloride follows the error function."""
    return {
        "format": 1,
        "life": "40 year",
        "section": {"shape": "slab", "thickness": "1 m", "cover": "50 mm", "material": "opc"},
        "materials": {
            "opc": {
                "chloride": {"diffusivity": "2e-12 m^2/s"},
                "moisture": {"law": "ambient", "water_content": 0.1},
            }
        },
        "exposure": {"temperature": "15 degC", "humidity": 1, "chloride": "6 kg/m^3 solution"},
        "corrosion": {"threshold": "2 kg/m^3 solution"},
        "uncertain": uncertain,
        **more,
    }
