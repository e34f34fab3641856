# mypy: warn-unused-ignores
"""Cases as a script would write them. `make lint` checks their types, and the tests use them."""

import numpy as np
import pint

import chlorfem
from chlorfem.case import objects as case
from chlorfem.physics import Term

ureg: pint.UnitRegistry[float] = pint.UnitRegistry()


def harbour_column() -> chlorfem.Case:
    """examples/column-repairs.toml, with values of every kind."""
    concrete = case.Material(
        cement=ureg.Quantity(400, "kg/m^3"),
        density="2400 kg/m^3",
        age=28 * ureg.day,
        chloride=case.ChlorideTransport(
            diffusivity="3e-11 m^2/s",
            reference_temperature=ureg.Quantity(296, "K"),
            reference_age="28 day",
            activation_energy=ureg.Quantity(41.8, "kJ/mol"),
            ageing_exponent=np.float64(0.15),
            critical_humidity=0.75,
            binding=case.LangmuirBinding(alpha=0.1185, beta="0.09 m^3/kg"),
        ),
        moisture=case.AmbientMoisture(water_content=0.1316),
    )
    return chlorfem.Case(
        title="Harbour column, circular cover replacement",
        life=np.int64(75) * ureg.year,
        section=case.Rectangle(width="400 mm", height="400 mm", cover=50 * ureg.mm, material="opc"),
        materials={"opc": concrete},
        exposure=case.Exposure(
            temperature=ureg.Quantity(15, "degC"),
            humidity=0.7,
            chloride=case.ChlorideContent(ureg.Quantity(6, "kg/m^3"), "solution"),
        ),
        corrosion={"threshold": "2 kg/m^3 solution"},
        repair=case.Repair(
            when="initiation", shape="circular", behind_cover="0 mm", material="opc"
        ),
    )


def other_forms() -> chlorfem.Case:
    return chlorfem.Case(
        life="10 year",
        section=case.Polygon(
            outline=ureg.Quantity(np.array([[0, 0], [30, 0], [0, 40]]), "cm"),
            bars=[case.Bar(x="60 mm", y="60 mm", diameter="16 mm")],
            material="c",
        ),
        materials={
            "c": {"mix": {"water_binder": 0.4}},
            "d": case.Material(like="c", chloride=case.ChlorideTransport(binding=lambda c: c)),
        },
        exposure=case.Exposure(
            temperature=case.MonthlyTemperature(monthly=np.arange(12), unit="degC"),
            humidity=0.8,
            chloride=case.BuildUp(zone="spray"),
        ),
        practice="life-365",
        physics=[Term("chloride", source=0.0)],
        output=case.Output(times=["1 year", 2 * ureg.year]),
    )


def mistakes() -> None:
    """Never called. Mypy must object to each line."""
    case.Slab(thickness="1 m", covre="5 cm", cover="5 cm", material="c")  # type: ignore[call-arg]
    case.Slab(thickness="1 m", material="c")  # type: ignore[call-arg]
    case.Repair(shape="round")  # type: ignore[arg-type]
    case.Material(moisture=case.NoBinding())  # type: ignore[arg-type]
    case.Exposure(humidity=[0.7])  # type: ignore[arg-type]
    chlorfem.Case(life="1 year")  # type: ignore[call-arg]
    harbour_column().life + "1 year"  # type: ignore[operator]
