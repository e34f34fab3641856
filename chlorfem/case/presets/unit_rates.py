"""The unit rates of Truong (2023), chapter 4, as the defaults of [impacts]."""

from itertools import pairwise
from typing import Any

from chlorfem.case.presets.filling import filled, parsed
from chlorfem.case.units import Length
from chlorfem.errors import InputError

PRICES = "Truong (2023): port of Nantes-Saint-Nazaire, euros of 2012"
_MONEY = {"interest": "4 %", "inflation": "3 %"}
_ENVIRONMENT = {"co2_per_m3": 405, "co2_per_m2": 121.8, "waste_per_m3": 1.3}
_COVER_COST = 323
# Table 4.1: euros for each m² and mm behind the cover, by the member's size in m.
_SLABS = ((0.1, 0.85), (0.3, 0.49))
_COLUMNS = ((0.3, 1.56), (0.4, 1.38), (0.6, 1.01))
_BEAMS = 0.98
_EUROS = ("eur", "euro", "euros", "€")


def with_rates(data: dict[str, Any]) -> dict[str, Any]:
    given = data.get("impacts")
    if not isinstance(given, dict):
        return data
    prices = {"cost_per_m2": _COVER_COST, "cost_per_m2_mm": _depth_cost(data.get("section"))}
    currency = given.get("currency", "EUR")
    lacking = [key for key in prices if key not in given]
    if lacking and isinstance(currency, str) and currency.strip().lower() not in _EUROS:
        raise InputError(
            f'is missing, and its default is in euros, not in "{currency}". Give both cost_per_m2 '
            "and cost_per_m2_mm in your own currency.",
            f"impacts.{lacking[0]}",
        )
    impacts = filled(filled(given, PRICES, prices), "Truong (2023)", _MONEY | _ENVIRONMENT)
    return data | {"impacts": impacts}


def _depth_cost(section: Any) -> float:
    """Between the table's sizes it is interpolated. A round pile counts as a square column."""
    if not isinstance(section, dict):
        return _BEAMS
    sizes = {
        key: parsed(Length, section[key], f"section.{key}")
        for key in ("thickness", "diameter", "width", "height")
        if section.get(key) is not None
    }
    if section.get("shape") == "cylinder":
        sizes.pop("height", None)
    if "thickness" in sizes:
        return _between(_SLABS, sizes["thickness"])
    if sizes and max(sizes.values()) < 1.001 * min(sizes.values()):
        return _between(_COLUMNS, max(sizes.values()))
    return _BEAMS


def _between(table: tuple[tuple[float, float], ...], size: float) -> float:
    size = max(size, table[0][0])
    for (small, first), (large, second) in pairwise(table):
        if size <= large:
            return round(first + (second - first) * (size - small) / (large - small), 4)
    return table[-1][1]
