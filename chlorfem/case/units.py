"""Text such as "50 mm" to SI numbers, and the field types that carry a unit."""

import math
import re
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from chlorfem.constants import DAY, HOUR, YEAR, ZERO_CELSIUS
from chlorfem.errors import InputError

if TYPE_CHECKING:
    import pint

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_BARE_POWER = re.compile(r"(?<=[A-Za-z])(-?\d)(?!\d)")
_POWER = re.compile(r"(?:\^|\*\*)\s*(?:-?\d(?:\.\d+)?|\(-?\d(?:\.\d+)?\))(?!\s*(?:\d|\^|\*\*))")
_TYPOGRAPHY = str.maketrans({"−": "-", "\xa0": " ", "\u202f": " ", "º": "°", "℃": "°C", "℉": "°F"})
_LONGEST_TEXT = 100
_AT_A_BOUND = 1e-5  # relative: messages give a bound to six digits, and a conversion rounds it
# Spellings that engineers use and pint lacks or reads otherwise: to pint, a cycle is 2π.
_RESPELLINGS = (
    (r"^(?:cycles?\s*)?(?:/|per\s)", "1/"),
    (r"(°|deg)\s+(?=[CF]\b)", r"\1"),
    (r"\b(short|long|metric)[ -](?=ton)", r"\1_"),
    (r"\b(?:U\.?S\.?|us)[ _-]?gal(?:lons?)?\b", "US_liquid_gallon"),
    (r"\b(?:UK|[Ii]mp(?:erial)?)[ _-]?gal(?:lons?)?\b", "imperial_gallon"),
    (r"(?<=[A-Za-z])[-.](?=[A-Za-z])", "*"),
    (r"^([kM]?N)(mm?)$", r"\1*\2"),
    (r"/\s*(m\^2|m²|m|kg)[ *·]?K$", r"/(\1 K)"),
)
# Units whose size depends on the writer, by pint's name for them, with what to write instead.
_WHICH_TON = 'Write "t" for 1,000 kg, "short ton" for 2,000 lb or "long ton" for 2,240 lb.'
_WHICH_VOLUME = 'The US and the imperial measure differ. Write it in "L".'
_AMBIGUOUS = {
    "ton": _WHICH_TON,
    "force_ton": 'Write it in "kN" or "kip", or as "tf" for the weight of 1,000 kg.',
    "hundredweight": 'It is 100 or 112 lb. Write it in "lb" or "kg".',
    "gallon": 'Write "US gal" for 3.785 L or "imperial gal" for 4.546 L.',
    "grain": 'Write "g" for grams or "grain" for grains.',
    **dict.fromkeys(("pint", "quart", "cup", "gill", "fluid_ounce", "barrel"), _WHICH_VOLUME),
}
_SAYS_WHICH = re.compile(r"short_|US_|grain")
# Loading pint takes most of a second, so the commonest spellings go without it. By SI unit:
_USUAL: dict[str, dict[str, float]] = {
    "": {"%": 0.01},
    "m": {"mm": 1e-3, "cm": 1e-2},
    "s": {"hour": HOUR, "day": DAY, "year": YEAR},
    "K": {"degC": 1.0},
    "J/mol": {"kJ/mol": 1e3},
    **{si: {} for si in ("m/s", "m^2/s", "kg/m^3", "m^3/kg", "mol/m^3")},
    **{si: {} for si in ("W/(m K)", "W/(m^2 K)", "J/(kg K)")},
}


class AmbiguousUnit(InputError):
    """Its message names the spellings to choose from."""


def at_bounds(value: float, *bounds: float) -> float:
    """`value`, or the nearest end of the range of `bounds` if it is only just outside that range.

    "70 %" converts to slightly more than 0.7, and must pass where 0.7 does.
    """
    end = min(max(value, min(bounds)), max(bounds))
    return end if math.isclose(value, end, rel_tol=_AT_A_BOUND) else value


@cache
def _registry() -> "pint.UnitRegistry[float]":
    import pint

    registry: pint.UnitRegistry[float] = pint.UnitRegistry()
    registry.define("@alias year = y")
    return registry


def split_quantity(text: str) -> tuple[float, str]:
    """The number that starts `text`, and the words after it."""
    short = len(text) <= _LONGEST_TEXT
    match = _QUANTITY.fullmatch(text.translate(_TYPOGRAPHY)) if short else None
    if not match:
        raise InputError(f'"{text[:_LONGEST_TEXT]}" is not a number followed by a unit.')
    if re.match(r"[,' ]?\d", match[2]) and not match[2].startswith("1/"):
        raise InputError(
            f'"{text}" has a number that cannot be read. Write a decimal point and no thousands '
            "separator."
        )
    number = float(match[1])
    if not math.isfinite(number):
        raise InputError(f'"{text}" is not a finite number.')
    return number, match[2]


@cache
def conversion(unit: str, target: str) -> tuple[float, float] | None:
    """The scale and offset that take `unit` to `target`, or None if they are different kinds."""
    for si, scales in _USUAL.items():
        if target in _USUAL and (unit == si or unit in scales):
            offset = ZERO_CELSIUS if unit == "degC" else 0.0
            return (scales.get(unit, 1.0), offset) if target == si else None
    return _by_pint(unit, target)


def _refuse_ambiguous(spelled: str) -> None:
    for word in re.findall(r"[A-Za-z_]+", spelled):
        if word == "mt":  # a metric ton to those who write it, and a thousandth of one to pint
            raise AmbiguousUnit(f'"mt" can mean more than one unit. {_WHICH_TON}')
        readings = () if _SAYS_WHICH.search(word) else _registry().parse_unit_name(word)
        if readings and (advice := _AMBIGUOUS.get(readings[0][1])):
            raise AmbiguousUnit(f'"{word}" can mean more than one unit. {advice}')


def _by_pint(unit: str, target: str) -> tuple[float, float] | None:
    import pint

    spelled = _BARE_POWER.sub(r"^\1", unit.translate(_TYPOGRAPHY))
    for written, meant in _RESPELLINGS:
        spelled = re.sub(written, meant, spelled)
    unknown = InputError(f'"{unit}" is not a known unit.')
    if re.search(r"\^|\*\*|[0-9]", _POWER.sub("", spelled).removeprefix("1/")):
        raise unknown
    registry = _registry()
    try:
        parsed = registry.parse_units(spelled)
        offset, one = (registry.Quantity(x, parsed).to(target).magnitude for x in (0.0, 1.0))
    except pint.DimensionalityError:
        return None
    except Exception:  # pint's parser raises many unrelated types on malformed text
        raise unknown from None
    # Pint takes angles, bits and decibels for pure numbers, which would scale a value unseen.
    roots = registry.get_root_units(parsed)[1], registry.get_root_units(target)[1]
    if roots[0] != roots[1] or (offset and not target):
        return None
    _refuse_ambiguous(spelled)
    return (round(one - offset, 12) if offset else one), offset


@dataclass(frozen=True)
class Unit:
    """Marks a field as a quantity: its SI unit, an example of a value, and its plausible range.

    An empty `si` marks a pure number, which may be bare or a percentage.
    """

    si: str
    example: str
    lowest: float = -math.inf
    highest: float = math.inf
    positive: bool = False

    def convert(self, given: object) -> float:
        """`given` in SI units, whatever its size."""
        if isinstance(given, bool) or not isinstance(given, str | int | float):
            raise InputError(f"needs a value such as {self._quoted_example}.")
        number, unit = split_quantity(str(given))
        if self.si and not unit:
            shown = split_quantity(self.example)[1]
            raise InputError(f'{number:g} needs a unit. Write it as in "{number:g} {shown}".')
        if not unit:
            return number
        try:
            factors = conversion(unit, self.si)
        except AmbiguousUnit:
            raise
        except InputError as error:
            raise InputError(f"{error.problem} Write it as in {self._quoted_example}.") from None
        if factors is None:
            raise InputError(
                f'"{given}" has the wrong kind of unit. Write it as in {self._quoted_example}.'
            )
        return number * factors[0] + factors[1]

    def parse(self, given: object) -> float:
        """`given` in SI units, if it lies in the range."""
        value = at_bounds(self.convert(given), self.lowest, self.highest)
        if not self.admits(value):
            raise InputError(
                f"is {given}, but must be {self._range}. A usual value is {self._quoted_example}."
            )
        return value

    def admits(self, value: float) -> bool:
        """Whether an SI value lies in the range."""
        inside = self.lowest <= value <= self.highest and math.isfinite(value)
        return inside and (value > 0 or not self.positive)

    def show(self, value: float) -> str:
        """An SI value as text, in the unit of the example."""
        unit = split_quantity(self.example)[1]
        scale, offset = (conversion(unit, self.si) if unit else None) or (1.0, 0.0)
        return f"{(value - offset) / scale:.6g} {unit}".strip()

    @property
    def _quoted_example(self) -> str:
        return f'"{self.example}"' if self.si else self.example

    @property
    def _range(self) -> str:
        bounds = []
        if self.lowest > -math.inf:
            bounds.append(f"at least {self.show(self.lowest)}")
        elif self.positive:
            bounds.append("above zero")
        if self.highest < math.inf:
            bounds.append(f"at most {self.show(self.highest)}")
        return " and ".join(bounds) or "finite"

    def __get_pydantic_core_schema__(self, source: Any, _: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)


@dataclass(frozen=True)
class Difference(Unit):
    """A change of temperature, for which "2 degC" is 2 K."""

    def convert(self, given: object) -> float:
        value = super().convert(given)
        return value - (conversion(split_quantity(str(given))[1], self.si) or (1, 0))[1]


@dataclass(frozen=True)
class Angle(Unit):
    """An angle that is kept in the unit `bare`, which a number without a unit is taken to have."""

    bare: str = "deg"

    def convert(self, given: object) -> float:
        if isinstance(given, str) and split_quantity(given)[1]:
            return Unit(self.bare, f"{self.example} {self.bare}").convert(given)
        return super().convert(given)


TEMPERATURE = Unit("K", "15 degC", 203.15, 373.15)
HUMIDITY = Unit("", "0.7", 0.01, 1)

Length = Annotated[float, Unit("m", "50 mm", 1e-4, 1e3)]
Distance = Annotated[float, Unit("m", "10 mm", 0, 1e3)]
Coordinate = Annotated[float, Unit("m", "60 mm", -1e4, 1e4)]
Duration = Annotated[float, Unit("s", "10 year", positive=True)]
Period = Annotated[float, Unit("s", "1 year", HOUR)]
Age = Annotated[float, Unit("s", "28 day", 0)]
Temperature = Annotated[float, TEMPERATURE]
Humidity = Annotated[float, HUMIDITY]
Fraction = Annotated[float, Unit("", "0.5", 0, 1)]
Diffusivity = Annotated[float, Unit("m^2/s", "1e-11 m^2/s", 1e-18, 1e-6)]
ActivationEnergy = Annotated[float, Unit("J/mol", "40 kJ/mol", 0, 2e5)]
Density = Annotated[float, Unit("kg/m^3", "400 kg/m^3", 10, 1e4)]
Velocity = Annotated[float, Unit("m/s", "3e-7 m/s", 0, 1e3)]
CriticalHumidity = Annotated[float, Unit("", "0.75", 0, 0.99)]
