"""The number at a dotted key of a case, with the unit and range that the schema gives it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from chlorfem.case.chloride_content import MOST, parse_basis
from chlorfem.case.describe import units_of
from chlorfem.case.overrides import list_index, split_key
from chlorfem.case.schema.table import Table
from chlorfem.case.units import Unit, at_bounds, conversion, split_quantity
from chlorfem.errors import InputError, suggest
from chlorfem.laws.basis import Amount, Basis

Path = tuple[str | int, ...]

WEATHER_SEED = "exposure.seed"
SECTION_SEED = "capacity.scatter.seed"
_PLAIN = Unit("", "1")


@dataclass(frozen=True)
class Quantity:
    key: str
    path: Path
    value: float  # in SI units
    unit: Unit
    basis: Basis | None = None  # of a chloride amount
    whole: bool = False

    @property
    def label(self) -> str:
        """The unit that people read it in."""
        return self.basis.label if self.basis else split_quantity(self.unit.example)[1]

    def shown(self, values: Any, *, difference: bool = False) -> Any:
        """SI values, or differences between them, in the unit of `label`."""
        if self.basis:
            return values * self.basis.to_label
        scale, offset = (conversion(self.label, self.unit.si) if self.label else None) or (1, 0)
        return (values - (0 if difference else offset)) / scale

    def show(self, value: float, *, difference: bool = False) -> str:
        return f"{self.shown(value, difference=difference):.6g} {self.label}".strip()

    def convert(self, given: object, *, difference: bool = False) -> float:
        """A value written as in a case file, in SI units, whatever its size."""
        value = self._in_si(given, difference)
        return value if difference else at_bounds(value, self.unit.lowest, self.unit.highest)

    def _in_si(self, given: object, difference: bool) -> float:
        if self.basis is None:
            value = self.unit.convert(given)
            if difference and self.unit.si:  # less what zero would be, as for degC
                value -= self.unit.convert(f"0 {split_quantity(str(given))[1]}")
            return value
        number, words = split_quantity(str(given))
        scale, basis = parse_basis(words) if words else (1.0, None)
        if basis != self.basis:
            raise InputError(
                f'must have the same basis as {self.key}. Write it as in "{number:g} {self.label}".'
            )
        return number * scale

    def refusal(self, value: float) -> InputError:
        """The error for a value outside the range."""
        unit = self.unit
        if value > unit.highest:
            rule = f"at most {self.show(unit.highest)}"
        elif value < unit.lowest:
            rule = f"at least {self.show(unit.lowest)}"
        else:
            rule = "above zero and finite" if unit.positive else "finite"
        return InputError(f"is {self.show(value)}, but must be {rule}.", self.key)


def find_quantity(case: Table, key: str) -> Quantity:
    """The number at `key`, given or at its default. Lists are counted from 0."""
    if key == WEATHER_SEED or (key == SECTION_SEED and getattr(case, "scatters", False)):
        return Quantity(key, tuple(key.split(".")), 0, Unit("", "1", 0), whole=True)
    holder: Any = case
    path: list[str | int] = []
    units: list[Unit] = []
    for part in split_key(key):
        step = _step(holder, part, key)
        path.append(step)
        if isinstance(holder, Table):
            units, holder = units_of(holder, part), getattr(holder, part)
            continue
        if isinstance(step, int) and len(units) == len(holder) and type(holder[step]) is float:
            units = [units[step]]  # a pair, each with its own unit
        holder = holder[step]
        if holder is None:
            break
    if isinstance(holder, Amount):
        unit = Unit("", "1", 0, MOST[holder.basis.per])
        return Quantity(key, tuple(path), holder.value, unit, holder.basis)
    if type(holder) is not float:
        raise InputError(_not_a_number(holder, key), key)
    return Quantity(key, tuple(path), holder, units[0] if units else _PLAIN)


def _step(holder: object, part: str, key: str) -> str | int:
    if isinstance(holder, tuple):
        return list_index(part, len(holder), key)
    if not isinstance(holder, Table | Mapping):
        fault = "is not in the case" if holder is None else "is not a table"
        raise InputError(f'what comes before "{part}" {fault}.', key)
    names = list(dict(holder))
    if part not in names:
        raise InputError(f'"{part}" is not a key there. {suggest(part, names)}', key)
    return part


def _not_a_number(value: object, key: str) -> str:
    if value is None:
        return "has no value in the case. Give it one there."
    if isinstance(value, tuple):
        return f"is a list. Name one of its numbers, as in {key}.0."
    if isinstance(value, Table | Mapping):
        inner = (name for name, item in dict(value).items() if isinstance(item, float | Amount))
        return f"is a table. Name one of its numbers, as in {key}.{next(inner, 'KEY')}."
    return "is not a quantity that can vary."
