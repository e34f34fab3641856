"""Every bound of every key is accepted in any unit, and a unit with two sizes is refused."""

import math
from typing import get_args

import pint
import pytest
from example_cases import plain_case
from hypothesis import given, settings
from hypothesis import strategies as st

from chlorfem.case import Case
from chlorfem.case.chloride_content import parse_amount
from chlorfem.case.schema.table import Table
from chlorfem.case.uncertain_keys import variables
from chlorfem.case.units import Angle, Difference, Unit
from chlorfem.errors import InputError

REGISTRY = pint.UnitRegistry()
SPELLINGS = """
    percent permille ppm mm cm um in ft yd km m^2 ft^2 mm^2 hour day week month year minute
    K degC degF kg/m^3 lb/ft^3 lb/yd^3 g/cm^3 t/m^3 mm^2/year in^2/s cm^2/s mm/day ft/s kJ/mol
    kcal/mol MPa psi ksi GPa kN kip kN*m kip*ft uA/cm^2 mA/ft^2 L/m^3 kohm L/kg ft^3/lb L/mol
    1/day 1/MPa cP kJ/kg Btu/lb Btu/(lb*degR) Btu/(hour*ft*degR) Btu/(hour*ft^2*degR)
""".split()  # noqa: SIM905


def units_in(annotation, seen):
    if isinstance(annotation, Unit):
        yield annotation
    elif isinstance(annotation, type) and issubclass(annotation, Table):
        if annotation not in seen:
            seen.add(annotation)
            for field in annotation.model_fields.values():
                for part in (field.annotation, *field.metadata):
                    yield from units_in(part, seen)
    else:
        for part in get_args(annotation):
            yield from units_in(part, seen)


UNITS = list(dict.fromkeys(units_in(Case, set())))
BOUNDS = [
    (unit, end) for unit in UNITS for end in (unit.lowest, unit.highest) if math.isfinite(end)
]


def spelled(unit, value):
    """An SI value in each unit that fits, converted by pint alone."""
    if isinstance(unit, Angle):
        degrees = math.degrees(value) if unit.bare == "rad" else value
        yield from ((degrees, "deg"), (math.radians(degrees), "rad"))
        return
    for name in SPELLINGS:
        target = (
            f"delta_{name}" if isinstance(unit, Difference) and name.startswith("deg") else name
        )
        quantity = REGISTRY.Quantity(value, unit.si)
        if quantity.is_compatible_with(target):
            yield quantity.to(target).magnitude, name


def test_every_bound_is_accepted_as_a_message_states_it_and_in_every_unit():
    assert len(BOUNDS) > 150
    for unit, end in BOUNDS:
        texts = [f"{number:.12g} {name}" for number, name in spelled(unit, end)]
        assert texts, unit
        for text in (unit.show(end), *texts):
            value = unit.parse(text)
            assert unit.admits(value) and value == pytest.approx(end, rel=1e-5), text


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.sampled_from(BOUNDS), st.floats(1e-4, 0.5))
def test_a_value_past_a_bound_is_refused_in_every_unit(bound, excess):
    unit, end = bound
    beyond = end + math.copysign(excess * (abs(end) or 1), 1 if end == unit.highest else -1)
    for number, name in spelled(unit, beyond):
        with pytest.raises(InputError, match="must be"):
            unit.parse(f"{number!r} {name}")


def test_bounds_that_other_checks_state_are_accepted_too():
    mix = plain_case(materials__c__mix={"water_binder": 0.4, "slag": "70 %"}).materials["c"].mix
    assert mix.slag == 0.7
    for warming, kelvin in (("0.9 degC", 0.9), ("3.6 degC", 3.6), ("6.48 degF", 3.6)):
        change = {"law": "flint", "start_year": 2010, "warming": warming}
        found = plain_case(exposure__climate_change=change).exposure.climate_change
        assert found.warming == pytest.approx(kelvin)
    scatter = {"exposure.humidity": {"distribution": "normal", "sd": 0.05, "lower": "70 %"}}
    assert variables(plain_case(exposure__humidity=0.7, uncertain=scatter))[0].lower == 0.7
    assert parse_amount("674.222 lb/yd3 concrete").value == 400


@pytest.mark.parametrize(
    "text",
    [
        "2.4 ton/m3",
        "2.4 tons/m^3",
        "2.4 mt/m3",
        "20 lb/gal",
        "2.4 gr/cm3",
        "40 cwt/yd3",
        "2 lb/pint",
    ],
)
def test_a_density_in_a_unit_of_two_sizes_is_refused(text):
    with pytest.raises(InputError, match="can mean more than one unit") as refusal:
        plain_case(materials__c__density=text)
    assert refusal.value.key == "materials.c.density"


def test_other_kinds_of_quantity_ask_too():
    with pytest.raises(InputError, match=r'"US gal" for 3\.785 L'):
        Unit("m^3/m^3", "15 L/m^3").parse("3 gal/yd3")
    with pytest.raises(InputError, match="more than one unit"):
        Unit("N", "5 kN").parse("30 ton_force")
    with pytest.raises(InputError, match="more than one unit"):
        parse_amount("2 lb/ton concrete")


@pytest.mark.parametrize(
    ("text", "kilograms"),
    [
        ("2.4 t/m3", 2400),
        ("2.4 tonne/m3", 2400),
        ("2.4 metric ton/m3", 2400),
        ("2 short ton/m3", 4000 * 0.45359237),
        ("2 long tons/m3", 4480 * 0.45359237),
        ("9 kg/US gal", 9 / 3.785411784e-3),
        ("9 kg/imperial gal", 9 / 4.54609e-3),
    ],
)
def test_a_unit_that_says_which_is_taken(text, kilograms):
    assert plain_case(materials__c__density=text).materials["c"].density == pytest.approx(kilograms)
