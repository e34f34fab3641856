"""Keys that a preset derives from another key, updated when that key is sampled."""

from chlorfem.case.presets.filling import dotted
from chlorfem.case.schema import Case
from chlorfem.laws.practice import nitrite_threshold


def followers(case: Case, changed: Case) -> dict[str, float]:
    """New SI values by dotted key. They are scaled, and so keep their own random variation."""
    values = {}
    for name, material in changed.materials.items():
        old, new = case.materials[name].mix, material.mix
        if old is None or new is None or old is new:
            continue
        before, after = old.derived(), new.derived()
        for field in before:
            key = dotted("materials", name, "chloride", field)
            if key in case.origin.presets:
                values[key] = getattr(material.chloride, field) * after[field] / before[field]
    dose, new_dose = case.corrosion.nitrite, changed.corrosion.nitrite
    if dose is not None and new_dose is not None and dose != new_dose:
        ratio = nitrite_threshold(new_dose) / nitrite_threshold(dose)
        values["corrosion.threshold"] = changed.corrosion.threshold.value * ratio
    return values
