"""The tables of a case file as Python classes, which an editor can complete and check.

Give them to `chlorfem.Case`, or use them in a dictionary or as the values of overrides. Each has
the keys of its table in the [case file](case-file.md), and a key that is left out has the same
default. A value is text such as "50 mm", a pint quantity, or a number where no unit is needed.
The values are checked when the case is made. `dataclasses.replace` gives a changed copy.
"""

# Written from the schema by scripts/case_objects.py. Do not edit: run `make docs`.

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import Any, ClassVar, Literal, Required, TypedDict

from chlorfem import physics
from chlorfem.case.schema.section import HeldFile
from chlorfem.case.written_table import (
    ChlorideContent,
    FilePath,
    Flag,
    Function,
    Many,
    Value,
    Whole,
    WrittenTable,
    written_table,
)

__all__ = [
    "Action",
    "AmbientMoisture",
    "Assess",
    "Bar",
    "Barrier",
    "BazantNajjarMoisture",
    "BsbIsotherm",
    "BuildUp",
    "Capacity",
    "Chaos",
    "ChlorideContent",
    "ChlorideFile",
    "ChlorideTransport",
    "Circle",
    "ClimateChange",
    "Component",
    "Conduction",
    "ConstantRate",
    "Cores",
    "Corrosion",
    "Cracked",
    "Cylinder",
    "Damage",
    "DarcyMoisture",
    "Distribution",
    "EvenValues",
    "Exposure",
    "ExposureCondition",
    "Face",
    "Fatigue",
    "FibMix",
    "FreundlichBinding",
    "Girder",
    "HarmonicChloride",
    "HarmonicHumidity",
    "HarmonicTemperature",
    "Hole",
    "Impact",
    "Impacts",
    "ImportedSection",
    "Initial",
    "InitialProfile",
    "Inspection",
    "InspectionSchedule",
    "IonicEffect",
    "LangmuirBinding",
    "Life365Mix",
    "LinearBinding",
    "ListedChloride",
    "LiuWeyers",
    "Maintenance",
    "Material",
    "MaterialImpacts",
    "Measurement",
    "MonitoringPoint",
    "MonthlyHumidity",
    "MonthlyTemperature",
    "NoBinding",
    "Noise",
    "Observations",
    "Output",
    "OwnHeat",
    "OwnLaw",
    "OwnMoisture",
    "OwnPhysics",
    "Polygon",
    "PoreCurve",
    "Rectangle",
    "Reliability",
    "Repair",
    "RepairInitial",
    "Retardation",
    "Rule",
    "SeasonalHumidity",
    "SeasonalTemperature",
    "Slab",
    "UncertainAmount",
    "VanGenuchtenIsotherm",
    "VanGenuchtenSum",
    "VuStewart",
    "WeatherFile",
    "Workmanship",
]


@written_table
class Slab(WrittenTable):
    """The table `section` with `shape = "slab"`.

    One dimension, from the face "top" at x = 0 to the face "bottom".

    Attributes:
        material: Name of the original concrete, one of [materials].
        sealed: Sealed faces, which no chloride, water or heat crosses.
        thickness: Thickness of the slab or wall.
        cover: Concrete cover: the depth of the steel below each exposed face.
    """

    _implied: ClassVar[dict[str, str]] = {"shape": "slab"}
    material: str
    sealed: Many[str] | None = None
    thickness: Value
    cover: Value


@written_table
class Rectangle(WrittenTable):
    """The table `section` with `shape = "rectangle"`.

    Faces "bottom", "right", "top" and "left"; the origin is the bottom left corner.

    Attributes:
        material: Name of the original concrete, one of [materials].
        sealed: Sealed faces, which no chloride, water or heat crosses.
        cover: Concrete cover: the depth of the monitoring points when no bars are listed.
        bars: Reinforcing bars, at whose surface the chloride is monitored.
        impermeable_bars: Model each bar as an obstacle to transport: a hole with a sealed
            surface. Default: False.
        width: Width of the section, along x.
        height: Height of the section, along y.
    """

    _implied: ClassVar[dict[str, str]] = {"shape": "rectangle"}
    material: str
    sealed: Many[str] | None = None
    cover: Value | None = None
    bars: Many[Bar] | None = None
    impermeable_bars: Flag | None = None
    width: Value
    height: Value


@written_table
class Bar(WrittenTable):
    """The table `section.bars`.

    Attributes:
        x: x coordinate of the centre of the bar.
        y: y coordinate of the centre of the bar.
        diameter: Diameter of the bar.
        name: Name of the bar in the results. Default: bar 1, bar 2 and so on.
    """

    x: Value
    y: Value
    diameter: Value
    name: str | None = None


@written_table
class Circle(WrittenTable):
    """The table `section` with `shape = "circle"`.

    One face, "outside"; the origin is the centre.

    Attributes:
        material: Name of the original concrete, one of [materials].
        sealed: Sealed faces, which no chloride, water or heat crosses.
        cover: Concrete cover: the depth of the monitoring points when no bars are listed.
        bars: Reinforcing bars, at whose surface the chloride is monitored.
        impermeable_bars: Model each bar as an obstacle to transport: a hole with a sealed
            surface. Default: False.
        diameter: Diameter of the member.
    """

    _implied: ClassVar[dict[str, str]] = {"shape": "circle"}
    material: str
    sealed: Many[str] | None = None
    cover: Value | None = None
    bars: Many[Bar] | None = None
    impermeable_bars: Flag | None = None
    diameter: Value


@written_table
class Cylinder(WrittenTable):
    """The table `section` with `shape = "cylinder"`.

    Axisymmetric: x is the radius and y the height. Faces "bottom", "side", "top", "inside".

    Attributes:
        material: Name of the original concrete, one of [materials].
        sealed: Sealed faces, which no chloride, water or heat crosses.
        cover: Concrete cover: the depth of the monitoring points when no bars are listed.
        bars: Reinforcing bars, at whose surface the chloride is monitored.
        impermeable_bars: Model each bar as an obstacle to transport: a hole with a sealed
            surface. Default: False.
        diameter: Outer diameter of the pile or disc.
        height: Height of the cylinder, along its axis.
        inner_diameter: Inner diameter of a hollow cylinder, which has the face "inside".
        points: Monitoring points, with the radius as x and the height as y.
    """

    _implied: ClassVar[dict[str, str]] = {"shape": "cylinder"}
    material: str
    sealed: Many[str] | None = None
    cover: Value | None = None
    bars: Many[Bar] | None = None
    impermeable_bars: Flag | None = None
    diameter: Value
    height: Value
    inner_diameter: Value | None = None
    points: Many[MonitoringPoint] | None = None


@written_table
class MonitoringPoint(WrittenTable):
    """The table `section.points`.

    Attributes:
        x: x coordinate of the monitoring point.
        y: y coordinate, in two or three dimensions.
        z: z coordinate, in three dimensions.
        name: Name of the point in the results. Default: point 1 and so on.
    """

    x: Value
    y: Value | None = None
    z: Value | None = None
    name: str | None = None


@written_table
class Polygon(WrittenTable):
    """The table `section` with `shape = "polygon"`.

    Any straight-sided outline. Side i runs from corner i to the next.

    Attributes:
        material: Name of the original concrete, one of [materials].
        sealed: Sealed faces, which no chloride, water or heat crosses.
        cover: Concrete cover: the depth of the monitoring points when no bars are listed.
        bars: Reinforcing bars, at whose surface the chloride is monitored.
        impermeable_bars: Model each bar as an obstacle to transport: a hole with a sealed
            surface. Default: False.
        outline: Corners of the section as [x, y], in order.
        faces: Name of the face of each side. Default: side1, side2 and so on.
        holes: Voids inside the outline.
        axisymmetric: Turn the section round the axis x = 0: x is then the radius and y the
            height. Default: false.
    """

    _implied: ClassVar[dict[str, str]] = {"shape": "polygon"}
    material: str
    sealed: Many[str] | None = None
    cover: Value | None = None
    bars: Many[Bar] | None = None
    impermeable_bars: Flag | None = None
    outline: Many[Many[Value]]
    faces: Many[str] | None = None
    holes: Many[Hole] | None = None
    axisymmetric: Flag | None = None


@written_table
class Hole(WrittenTable):
    """The table `section.holes`.

    Attributes:
        outline: Corners of the hole as [x, y], in order.
        name: Name of the hole's face. Default: hole1, hole2 and so on.
    """

    outline: Many[Many[Value]]
    name: str | None = None


@written_table
class ImportedSection(WrittenTable):
    """The table `section` with `shape = "mesh"`.

    Your own mesh or DXF drawing. Groups are given by their names or their numbers.

    Attributes:
        file: Mesh or drawing: .msh, .geo, .inp, .med, .dxf, or another format that meshio
            reads.
        unit: Length unit of the coordinates in the file. A drawing that states its unit has
            that one by default. Default: m.
        material: Concrete of every region that is not listed in `materials`.
        materials: Concrete of each region, by the name of its group.
        sealed: Sealed faces, which no chloride, water or heat crosses.
        cover: Concrete cover: the depth of the monitoring points when no bars, points or
            `watch` groups are listed.
        bars: Reinforcing bars, at whose surface the chloride is monitored.
        points: Monitoring points, at which the chloride is compared with the chloride
            threshold.
        watch: Groups of the mesh that mark the steel to monitor, or the layers of a drawing
            that hold the bars.
        layers: Layers of a drawing to read; all others are ignored.
        impermeable_bars: Model each bar of a drawing as an obstacle to transport: a hole with a
            sealed surface.
        axisymmetric: Turn the section round the axis x = 0: x is then the radius and y the
            height. Default: only if the file has axisymmetric Abaqus elements.
    """

    _implied: ClassVar[dict[str, str]] = {"shape": "mesh"}
    file: FilePath | HeldFile
    unit: Literal["m", "mm", "cm", "in", "ft"] | None = None
    material: str | None = None
    materials: Mapping[str, str] | None = None
    sealed: Many[str] | Whole | Many[str | Whole] | None = None
    cover: Value | None = None
    bars: Many[Bar] | None = None
    points: Many[MonitoringPoint] | None = None
    watch: Many[str] | Whole | Many[str | Whole] | None = None
    layers: Many[str] | Whole | Many[str | Whole] | None = None
    impermeable_bars: Flag | None = None
    axisymmetric: Flag | None = None


@written_table
class Material(WrittenTable):
    """The table `materials`.

    Attributes:
        like: Name of another material, from which every key not set here is taken.
        mix: Concrete mix as in Life-365 or fib Bulletin 34, instead of the chloride and
            moisture keys, which it fills.
        cement: Cement (binder) content, needed for chloride in "% cement".
        density: Density ρ of the concrete, needed for chloride in "% concrete", heat conduction
            and the ionic effect.
        age: Age of the concrete at first exposure. Default: 28 day.
        chloride: Chloride transport: diffusion coefficient, ageing and binding.
        moisture: Water content and moisture transport.
        heat: Heat conduction. Without it, the concrete has the temperature of the air.
    """

    like: str | None = None
    mix: Life365Mix | FibMix | None = None
    cement: Value | None = None
    density: Value | None = None
    age: Value | None = None
    chloride: ChlorideTransport | None = None
    moisture: AmbientMoisture | BazantNajjarMoisture | DarcyMoisture | OwnMoisture | None = None
    heat: Conduction | OwnHeat | None = None


@written_table
class Life365Mix(WrittenTable):
    """The table `materials.mix`.

    Attributes:
        water_binder: Water-binder ratio w/cm: water over all cementitious materials, by mass.
        fly_ash: Fly ash, as a fraction of the binder by mass. Default: 0.
        slag: Ground granulated blast-furnace slag, as a fraction of the binder by mass.
            Default: 0.
        silica_fume: Silica fume, as a fraction of the binder by mass. Default: 0.
    """

    water_binder: Value | None = None
    fly_ash: Value | None = None
    slag: Value | None = None
    silica_fume: Value | None = None


@written_table
class FibMix(WrittenTable):
    """The table `materials.mix`.

    Attributes:
        binder: Type of binder, which sets the ageing exponent: CEM I ("portland"), CEM I with
            at least 20 % of fly ash, or CEM III/B ("slag").
        migration: Chloride migration coefficient D_RCM at 28 days, from the rapid chloride
            migration test (NT Build 492).
    """

    binder: Literal["portland", "fly-ash", "slag"] | None = None
    migration: Value | None = None


@written_table
class ChlorideTransport(WrittenTable):
    """The table `materials.chloride`.

    Attributes:
        diffusivity: Chloride diffusion coefficient D_ref of saturated concrete, at the
            reference age and temperature. It is the instantaneous value, unless apparent =
            true.
        reference_temperature: Reference temperature T_ref, at which D_ref applies. Default: 296
            K.
        reference_age: Reference age t_ref, at which D_ref applies. Default: 28 day.
        activation_energy: Activation energy U of chloride diffusion, for the effect of
            temperature (Arrhenius law).
        ageing_exponent: Ageing exponent (m in Life-365, a in fib Bulletin 34): the diffusion
            coefficient is multiplied by (t_ref / age)^m.
        ageing_ends: Age after which the diffusion coefficient stops decreasing.
        ageing_floor: Lower limit of the ageing factor (t_ref / age)^m.
        apparent: If true, diffusivity and ageing_exponent describe the apparent diffusion
            coefficient D_app, the mean since first exposure, as in fib Bulletin 34. Default:
            False.
        critical_humidity: Relative humidity h_c at which the diffusion coefficient is half that
            of saturated concrete.
        binding: Chloride binding isotherm: bound chloride Cb as a function of free chloride C.
        binding_energy: Heat E that binding releases, for the effect of temperature: bound
            chloride is multiplied by exp[E / R (1 / T − 1 / T_ref)]. It needs the dolfinx
            engine.
        concentration_effect: Concentration dependence of the diffusion coefficient.
        factor: Your function for a further factor on the diffusion coefficient, of humidity h,
            temperature T and water content w.
    """

    diffusivity: Value | None = None
    reference_temperature: Value | None = None
    reference_age: Value | None = None
    activation_energy: Value | None = None
    ageing_exponent: Value | None = None
    ageing_ends: Value | None = None
    ageing_floor: Value | None = None
    apparent: Flag | None = None
    critical_humidity: Value | None = None
    binding: (
        NoBinding | LinearBinding | LangmuirBinding | FreundlichBinding | OwnLaw | Function | None
    ) = None
    binding_energy: Value | None = None
    concentration_effect: IonicEffect | Retardation | OwnLaw | Function | None = None
    factor: OwnLaw | Function | None = None


@written_table
class NoBinding(WrittenTable):
    """The table `materials.chloride.binding` with `law = "none"`."""

    _implied: ClassVar[dict[str, str]] = {"law": "none"}


@written_table
class LinearBinding(WrittenTable):
    """The table `materials.chloride.binding` with `law = "linear"`.

    Attributes:
        alpha: Constant α of the linear isotherm Cb = α C (bound and free chloride), in m³ of
            solution per m³ of concrete.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "linear"}
    alpha: Value | None = None


@written_table
class LangmuirBinding(WrittenTable):
    """The table `materials.chloride.binding` with `law = "langmuir"`.

    Attributes:
        alpha: Constant α of the Langmuir isotherm Cb = α C / (1 + β C), in m³ of solution per
            m³ of concrete.
        beta: Constant β of the Langmuir isotherm, a volume of solution per mass of chloride.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "langmuir"}
    alpha: Value | None = None
    beta: Value | None = None


@written_table
class FreundlichBinding(WrittenTable):
    """The table `materials.chloride.binding` with `law = "freundlich"`.

    Attributes:
        alpha: Constant α of the Freundlich isotherm Cb = α C^β, with Cb in kg per m³ of
            concrete and C in kg per m³ of solution.
        beta: Exponent β of the Freundlich isotherm.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "freundlich"}
    alpha: Value | None = None
    beta: Value | None = None


@written_table
class OwnLaw(WrittenTable):
    """The table `materials.chloride.binding` with `law = "python"`.

    Attributes:
        file: Python file that defines the function.
        function: Name of the function in that file; from Python, the function itself.
        parameters: Plain numbers that are passed to the function by name.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "python"}
    file: FilePath | None = None
    function: str | Function | None = None
    parameters: Mapping[str, Value] | None = None


@written_table
class IonicEffect(WrittenTable):
    """The table `materials.chloride.concentration_effect` with `law = "ionic"`.

    Attributes:
        coefficient: Constant k in the factor 1 − k c^n on the diffusion coefficient, where c is
            the mass of free chloride per mass of concrete. Default: 8.33.
        exponent: Exponent n in the factor 1 − k c^n. Default: 0.5.
        floor: Lower limit of the factor 1 − k c^n. Default: 0.1.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "ionic"}
    coefficient: Value | None = None
    exponent: Value | None = None
    floor: Value | None = None


@written_table
class Retardation(WrittenTable):
    """The table `materials.chloride.concentration_effect` with `law = "retardation"`.

    Attributes:
        alpha: Constant α of the retardation factor 1 + α / [w (1 + β c)²], which divides the
            diffusion coefficient; c is the free chloride in mol per m³ of concrete.
        beta: Constant β of the retardation factor, a volume of concrete per mole of chloride.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "retardation"}
    alpha: Value | None = None
    beta: Value | None = None


@written_table
class AmbientMoisture(WrittenTable):
    """The table `materials.moisture` with `law = "ambient"`.

    No moisture transport: the concrete has the temperature and humidity of the air.

    Attributes:
        water_content: Water content w: the volume of pore water per volume of concrete.
        isotherm: Sorption isotherm, which gives the water content from the relative humidity,
            instead of a constant water_content.
        curing: Curing time t_e, for the "bsb" isotherm. Default: 28 day.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "ambient"}
    water_content: Value | None = None
    isotherm: BsbIsotherm | VanGenuchtenIsotherm | VanGenuchtenSum | OwnLaw | Function | None = None
    curing: Value | None = None


@written_table
class BsbIsotherm(WrittenTable):
    """The table `materials.moisture.isotherm` with `law = "bsb"`.

    Attributes:
        water_cement: Water-cement ratio w/c, by mass.
        cement_type: ASTM type of the cement. Default: I.
        paste: Mass of cement paste per volume of concrete.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "bsb"}
    water_cement: Value | None = None
    cement_type: Literal["I", "II", "III", "IV"] | None = None
    paste: Value | None = None


@written_table
class VanGenuchtenIsotherm(WrittenTable):
    """The table `materials.moisture.isotherm` with `law = "van-genuchten"`.

    Attributes:
        porosity: Porosity: the volume of water per volume of saturated concrete.
        pressure: Van Genuchten constant a in p_c = a (S^−b − 1)^(1 − 1/b), with capillary
            pressure p_c and saturation S. The default is for ordinary concrete. Default:
            18.6237 MPa.
        exponent: Van Genuchten constant b. The default is for ordinary concrete. Default:
            2.2748.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "van-genuchten"}
    porosity: Value | None = None
    pressure: Value | None = None
    exponent: Value | None = None


@written_table
class VanGenuchtenSum(WrittenTable):
    """The table `materials.moisture.isotherm` with `law = "van-genuchten-sum"`.

    Attributes:
        porosity: Porosity, by which the weighted sum of the curves is multiplied.
        curves: The van Genuchten curves that are added up.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "van-genuchten-sum"}
    porosity: Value | None = None
    curves: Many[PoreCurve] | None = None


@written_table
class PoreCurve(WrittenTable):
    """The table `materials.moisture.isotherm.curves`.

    Attributes:
        weight: Fraction of the porosity that follows this curve.
        a: Constant a of the saturation [1 + (a p_c)^n]^(1/n − 1) at the capillary pressure p_c.
        n: Exponent n of this curve.
    """

    weight: Value | None = None
    a: Value | None = None
    n: Value | None = None


@written_table
class BazantNajjarMoisture(WrittenTable):
    """The table `materials.moisture` with `law = "bazant-najjar"`.

    Attributes:
        diffusivity: Moisture diffusion coefficient D_h of saturated concrete: the water flux
            per gradient of relative humidity.
        dry_ratio: Ratio a0 of D_h in dry concrete to D_h in saturated concrete. Default: 0.05.
        critical_humidity: Relative humidity h_c at which D_h is halfway between its dry and its
            saturated value. Default: 0.75.
        exponent: Exponent n, which sets how steeply D_h falls around h_c. Default: 11.
        activation_energy: Activation energy of moisture transport, for the effect of
            temperature (Arrhenius law).
        reference_temperature: Reference temperature, at which D_h applies. Default: 296 K.
        curing: Curing time t_e, for D_h and the "bsb" isotherm. Default: 28 day.
        isotherm: Sorption isotherm, which gives the water content from the relative humidity.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "bazant-najjar"}
    diffusivity: Value | None = None
    dry_ratio: Value | None = None
    critical_humidity: Value | None = None
    exponent: Value | None = None
    activation_energy: Value | None = None
    reference_temperature: Value | None = None
    curing: Value | None = None
    isotherm: BsbIsotherm | VanGenuchtenIsotherm | VanGenuchtenSum | OwnLaw | Function | None = None


@written_table
class DarcyMoisture(WrittenTable):
    """The table `materials.moisture` with `law = "darcy"`.

    Attributes:
        permeability: Intrinsic permeability K of the concrete to water.
        viscosity: Dynamic viscosity μ of the pore water. Default: 1e-3 Pa s.
        activation_energy: Activation energy of moisture transport, for the effect of
            temperature (Arrhenius law).
        reference_temperature: Reference temperature, at which the permeability and the
            viscosity apply. Default: 20 degC.
        saturation_exponent: The chloride diffusion coefficient is multiplied by the degree of
            saturation to this power. Default: 2.3333333333333335.
        isotherm: Sorption isotherm, which gives the water content from the relative humidity.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "darcy"}
    permeability: Value | None = None
    viscosity: Value | None = None
    activation_energy: Value | None = None
    reference_temperature: Value | None = None
    saturation_exponent: Value | None = None
    isotherm: VanGenuchtenIsotherm | None = None


@written_table
class OwnMoisture(WrittenTable):
    """The table `materials.moisture` with `law = "python"`.

    Attributes:
        isotherm: Sorption isotherm, which gives the water content from the relative humidity.
        flux: Your function for K_h and K_T in the water flux −K_h grad h − K_T grad T, of
            humidity h and temperature T.
        vapour: Your function for K_h and K_T of the vapour flux, the part that carries latent
            heat.
        latent_heat: Latent heat of evaporation, carried by the vapour flux. Default: 2.5e6
            J/kg.
        convection: Fraction κ of the water flux that carries chloride with it. Default: 1.
        curing: Curing time t_e, for the "bsb" isotherm. Default: 28 day.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "python"}
    isotherm: BsbIsotherm | VanGenuchtenIsotherm | VanGenuchtenSum | OwnLaw | Function | None = None
    flux: OwnLaw | Function | None = None
    vapour: OwnLaw | Function | None = None
    latent_heat: Value | None = None
    convection: Value | None = None
    curing: Value | None = None


@written_table
class Conduction(WrittenTable):
    """The table `materials.heat`.

    Attributes:
        law: With "moist", the thermal conductivity depends on saturation and temperature.
            Default: constant.
        conductivity: Thermal conductivity λ; for "moist", that of saturated concrete at 20 °C.
        specific_heat: Specific heat capacity c of the concrete.
    """

    law: Literal["constant", "moist"] | None = None
    conductivity: Value | None = None
    specific_heat: Value | None = None


@written_table
class OwnHeat(WrittenTable):
    """The table `materials.heat` with `law = "python"`.

    Attributes:
        conductivity: Your function for the thermal conductivity λ in W/(m K), of water content
            w and temperature T.
        capacity: Your function for the volumetric heat capacity ρc in J/(m³ K), of water
            content w and temperature T.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "python"}
    conductivity: OwnLaw | Function | None = None
    capacity: OwnLaw | Function | None = None


@written_table
class Exposure(WrittenTable):
    """The table `exposure`.

    Attributes:
        kind: Type of exposure, which sets how chloride reaches the faces: always ("spray",
            "immersed"), at high tide, in the de-icing season, or never ("air"). Default: spray.
        chloride: Surface chloride concentration C_s: a constant, a build-up, a yearly cycle or
            a time series.
        humidity: Relative humidity (RH) of the air, instead of that of a weather file.
        sea_temperature: Temperature of the sea water, which a tidal or immersed face has
            instead of the air temperature while it is wet.
        wet: Time under water in each tidal cycle.
        dry: Time in the air in each tidal cycle.
        season: First and last month in which de-icing salt is used.
        washing: Wash-out: hold the surface chloride at zero between tides or de-icing seasons.
            Without it, no chloride crosses the face at those times.
        heat_transfer: Surface heat transfer coefficient. Default: 7.75 W/(m^2 K).
        moisture_transfer: Surface moisture transfer coefficient B_h. Default: 3e-7 m/s.
        chloride_transfer: Surface chloride transfer coefficient B_c. Default: the surface is
            held at C_s.
        convection: Depth Δx of the convection zone, at which the surface chloride concentration
            applies; "splash" gives the value of fib Bulletin 34.
        weather: Weather file, or a built-in one such as "sample:miami". The record is repeated
            through the analysis period.
        temperature: Air temperature, instead of a weather file.
        climate_change: Climate change: a trend that is added to the weather.
        noise: Random variation that is added to the weather.
        seed: Seed of the random variation of the weather; 0 if it is left out.
        faces: Exposure of single faces, by name, where it differs from the rest.
    """

    kind: Literal["spray", "tidal", "immersed", "de-icing", "air"] | None = None
    chloride: (
        Value | ChlorideContent | BuildUp | HarmonicChloride | ListedChloride | ChlorideFile | None
    ) = None
    humidity: Value | MonthlyHumidity | SeasonalHumidity | HarmonicHumidity | None = None
    sea_temperature: (
        Value | MonthlyTemperature | SeasonalTemperature | HarmonicTemperature | None
    ) = None
    wet: Value | None = None
    dry: Value | None = None
    season: Many[Whole | str] | None = None
    washing: Flag | None = None
    heat_transfer: Value | None = None
    moisture_transfer: Value | None = None
    chloride_transfer: Value | None = None
    convection: Value | None = None
    weather: str | FilePath | WeatherFile | None = None
    temperature: Value | MonthlyTemperature | SeasonalTemperature | HarmonicTemperature | None = (
        None
    )
    climate_change: ClimateChange | str | None = None
    noise: Noise | None = None
    seed: Whole | None = None
    faces: Mapping[str, Face] | None = None


@written_table
class BuildUp(WrittenTable):
    """The table `exposure.chloride`.

    Attributes:
        zone: Marine exposure zone of Life-365, which gives value and build_up.
        value: Maximum surface chloride concentration C_s, reached after the build-up.
        build_up: Build-up time: from first exposure, C_s rises linearly from zero over this
            time. Default: 0 year.
        barrier: A sealer or a membrane that slows the build-up, instead of a bare surface.
    """

    zone: Literal["tidal", "spray", "within-800-m", "within-1500-m"] | None = None
    value: Value | ChlorideContent | None = None
    build_up: Value | None = None
    barrier: Barrier | str | None = None


@written_table
class Barrier(WrittenTable):
    """The table `exposure.chloride.barrier`.

    Attributes:
        kind: Type of surface treatment, which gives assumed values to efficiency and lasts.
        efficiency: Fraction by which the new barrier slows the build-up of surface chloride.
        lasts: Service life of one application, over which the efficiency falls linearly to
            zero.
        applications: Number of applications. The first is at time zero. Default: 1.
        every: Interval between applications. Default: the time that one lasts.
    """

    kind: Literal["sealer", "membrane"] | None = None
    efficiency: Value | None = None
    lasts: Value | None = None
    applications: Whole | None = None
    every: Value | None = None


@written_table
class HarmonicChloride(WrittenTable):
    """The table `exposure.chloride`.

    Attributes:
        mean: Yearly mean of the surface chloride concentration C_s.
        amplitudes: Amplitudes of the sine waves with one, two or more cycles a year.
        phases: Phase of each sine wave on 1 January, in radians.
    """

    mean: Value | ChlorideContent | None = None
    amplitudes: Many[Value | ChlorideContent] | ChlorideContent | None = None
    phases: Many[Value] | None = None


@written_table
class ListedChloride(WrittenTable):
    """The table `exposure.chloride`.

    Attributes:
        times: Times since first exposure, in rising order.
        time_unit: Unit of the times, such as "year".
        values: Surface chloride concentration C_s at each time.
        unit: Unit and basis of the values, such as "% cement".
        repeat: Period after which the series is repeated.
    """

    times: Many[Value] | None = None
    time_unit: str | None = None
    values: Many[Value] | None = None
    unit: str | None = None
    repeat: Value | None = None


@written_table
class ChlorideFile(WrittenTable):
    """The table `exposure.chloride`.

    Attributes:
        sheet: Sheet to read from an xlsx workbook.
        encoding: Character encoding of a text file. Default: detected from the file.
        day_first: Whether dates have the day first, so that 01/02 is 1 February.
        file: CSV or xlsx file with a column of times and a column of surface chloride.
        unit: Unit and basis of the chloride, such as "% cement".
        time: Name or number of the column of times.
        column: Name or number of the column of surface chloride.
        time_unit: Unit of the times since first exposure, such as "year".
        start: Date of first exposure, if the file has dates.
        repeat: Period after which the series is repeated.
    """

    sheet: str | Whole | None = None
    encoding: str | None = None
    day_first: Flag | None = None
    file: FilePath | None = None
    unit: str | None = None
    time: str | Whole | None = None
    column: str | Whole | None = None
    time_unit: str | None = None
    start: date | str | None = None
    repeat: Value | None = None


@written_table
class MonthlyHumidity(WrittenTable):
    """The table `exposure.humidity`.

    Attributes:
        monthly: Twelve monthly means, January first.
        unit: Unit of the monthly means, such as "degC".
    """

    monthly: Many[Value]
    unit: str | None = None


@written_table
class SeasonalHumidity(WrittenTable):
    """The table `exposure.humidity`.

    Attributes:
        min: Lowest relative humidity of the yearly cycle.
        max: Highest relative humidity of the yearly cycle.
        high_from: Month in which the high season begins. Default: 1.
        low_share: Fraction of the first year that the low season takes. Default: 0.5.
    """

    min: Value
    max: Value
    high_from: Whole | str | None = None
    low_share: Value | None = None


@written_table
class HarmonicHumidity(WrittenTable):
    """The table `exposure.humidity`.

    Attributes:
        mean: Yearly mean relative humidity.
        amplitudes: Amplitudes of the sine waves with one, two or more cycles a year.
        phases: Phase of each sine wave on 1 January, in radians.
    """

    mean: Value
    amplitudes: Many[Value]
    phases: Many[Value]


@written_table
class MonthlyTemperature(WrittenTable):
    """The table `exposure.sea_temperature`.

    Attributes:
        monthly: Twelve monthly means, January first.
        unit: Unit of the monthly means, such as "degC".
    """

    monthly: Many[Value]
    unit: str | None = None


@written_table
class SeasonalTemperature(WrittenTable):
    """The table `exposure.sea_temperature`.

    Attributes:
        min: Lowest temperature of the yearly cycle.
        max: Highest temperature of the yearly cycle.
        high_from: Month in which the high season begins. Default: 1.
        low_share: Fraction of the first year that the low season takes. Default: 0.5.
    """

    min: Value
    max: Value
    high_from: Whole | str | None = None
    low_share: Value | None = None


@written_table
class HarmonicTemperature(WrittenTable):
    """The table `exposure.sea_temperature`.

    Attributes:
        mean: Yearly mean temperature.
        amplitudes: Amplitudes of the sine waves with one, two or more cycles a year.
        phases: Phase of each sine wave on 1 January, in radians.
    """

    mean: Value
    amplitudes: Many[Value]
    phases: Many[Value]


@written_table
class WeatherFile(WrittenTable):
    """The table `exposure.weather`.

    Attributes:
        sheet: Sheet to read from an xlsx workbook.
        encoding: Character encoding of a text file. Default: detected from the file.
        day_first: Whether dates have the day first, so that 01/02 is 1 February.
        file: Weather file: EPW, TMY2, TMY3, CSV, xlsx or NetCDF.
        humidity_file: Second weather file, which holds the humidity.
        time: Column or columns of the date and time.
        temperature: Column of the air temperature, or [maximum, minimum].
        humidity: Column of the relative humidity, or [maximum, minimum].
        dew_point: Column of the dew point, instead of the relative humidity.
        temperature_unit: Unit of the temperature and dew point.
        missing: Further codes that mark a missing value.
        place: Weather station to read from a file that has several.
        latitude: Latitude of the point to read from a NetCDF grid, in degrees north.
        longitude: Longitude of the point to read from a NetCDF grid, in degrees east.
        longest_gap: Longest gap in the record that may be filled. Default: 31 day.
        allow_short: Accept a record shorter than a year, and repeat it. Default: False.
    """

    sheet: str | Whole | None = None
    encoding: str | None = None
    day_first: Flag | None = None
    file: FilePath
    humidity_file: FilePath | None = None
    time: str | Whole | Many[str | Whole] | None = None
    temperature: str | Whole | Many[str | Whole] | None = None
    humidity: str | Whole | Many[str | Whole] | None = None
    dew_point: str | Whole | None = None
    temperature_unit: Literal["degC", "degF", "K", "0.1 degC", "0.1 degF", "0.1 K"] | None = None
    missing: Many[Value] | None = None
    place: str | Whole | None = None
    latitude: Value | None = None
    longitude: Value | None = None
    longest_gap: Value | None = None
    allow_short: Flag | None = None


@written_table
class ClimateChange(WrittenTable):
    """The table `exposure.climate_change`.

    Attributes:
        scenario: Published scenario that fills the other keys: "without", "expected",
            "pessimistic", "rcp4.5", "rcp8.5", "flint-low" or "flint-high".
        law: Shape of the warming over time: linear, or the power law of Flint et al. (2014).
            Default: linear.
        warming: Rise of the mean temperature in the time `over`; with Flint's law, from 1970 to
            2090. Default: 0 K.
        humidity: Rise of the mean relative humidity in the time `over`. Default: 0.
        low_share: Change, in the time `over`, of the fraction of the year that the low (cold or
            dry) season takes. Default: 0.
        over: Time in which a linear change is reached; it continues at the same rate after
            that. Zero gives a constant shift from the start. Default: 100 year.
        start_year: Calendar year of first exposure, for Flint's law.
    """

    scenario: str | None = None
    law: Literal["linear", "flint"] | None = None
    warming: Value | None = None
    humidity: Value | None = None
    low_share: Value | None = None
    over: Value | None = None
    start_year: Value | None = None


@written_table
class Noise(WrittenTable):
    """The table `exposure.noise`.

    Attributes:
        law: Random process: with exponential correlation in time, or with an independent value
            for each year. Default: exponential.
        temperature: Standard deviation of the temperature. Default: 0 K.
        humidity: Standard deviation of the relative humidity. Default: 0.
        correlation: Correlation time, in which the exponential correlation falls to 1/e.
            Default: 0.1 year.
    """

    law: Literal["exponential", "yearly"] | None = None
    temperature: Value | None = None
    humidity: Value | None = None
    correlation: Value | None = None


@written_table
class Face(WrittenTable):
    """The table `exposure.faces`.

    The exposure of one face. A key that is left out takes its value from [exposure].

    Attributes:
        kind: Type of exposure of this face, which sets how chloride reaches it.
        chloride: Surface chloride concentration C_s of this face, instead of exposure.chloride.
        humidity: Constant relative humidity at this face, as in a room. It replaces that of the
            outside air.
        sea_temperature: Temperature of the sea water, which a tidal or immersed face has
            instead of the air temperature while it is wet.
        wet: Time under water in each tidal cycle.
        dry: Time in the air in each tidal cycle.
        season: First and last month in which de-icing salt is used.
        washing: Wash-out: hold the surface chloride at zero between tides or de-icing seasons.
            Without it, no chloride crosses the face at those times.
        heat_transfer: Surface heat transfer coefficient.
        moisture_transfer: Surface moisture transfer coefficient B_h.
        chloride_transfer: Surface chloride transfer coefficient B_c.
    """

    kind: Literal["spray", "tidal", "immersed", "de-icing", "air"] | None = None
    chloride: (
        Value | ChlorideContent | BuildUp | HarmonicChloride | ListedChloride | ChlorideFile | None
    ) = None
    humidity: Value | None = None
    sea_temperature: (
        Value | MonthlyTemperature | SeasonalTemperature | HarmonicTemperature | None
    ) = None
    wet: Value | None = None
    dry: Value | None = None
    season: Many[Whole | str] | None = None
    washing: Flag | None = None
    heat_transfer: Value | None = None
    moisture_transfer: Value | None = None
    chloride_transfer: Value | None = None


@written_table
class Initial(WrittenTable):
    """The table `initial`.

    The state of the member at time zero, which may be long after it was built.

    Attributes:
        temperature: Initial temperature of the concrete. Default: the first year's mean.
        humidity: Initial relative humidity in the pores. Default: the first year's mean.
        chloride: Initial chloride content C_0: a uniform value, or a measured profile. Default:
            0 kg/m^3 solution.
    """

    temperature: Value | None = None
    humidity: Value | None = None
    chloride: Value | ChlorideContent | InitialProfile | None = None


@written_table
class InitialProfile(WrittenTable):
    """The table `initial.chloride`.

    Attributes:
        profile: Measured chloride profile: pairs of depth below the exposed faces and chloride
            content.
    """

    profile: Many[Many[Value | ChlorideContent]]


@written_table
class Corrosion(WrittenTable):
    """The table `corrosion`.

    Attributes:
        steel: Type of reinforcement, which selects Life-365's chloride threshold and
            propagation period.
        nitrite: Dose of calcium nitrite solution (corrosion inhibitor), which sets the chloride
            threshold.
        threshold: Chloride threshold, the critical chloride content C_crit: corrosion starts
            when the chloride at the steel reaches it.
        rate: Corrosion rate after initiation: a constant current density i_corr, or a law for
            it.
        pitting: Pitting factor α: the depth of the pit divided by the uniform loss of radius.
        cracking: Critical loss of bar radius, at which the cover cracks.
        propagation: Propagation period: a fixed time from corrosion initiation to cracking of
            the cover, instead of `cracking`.
        bar_diameter: Bar diameter for the loss of steel, where the section lists no bars.
    """

    steel: Literal["black", "epoxy", "stainless"] | None = None
    nitrite: Value | None = None
    threshold: Value | ChlorideContent | None = None
    rate: ConstantRate | VuStewart | LiuWeyers | Value | None = None
    pitting: Value | None = None
    cracking: Value | None = None
    propagation: Value | None = None
    bar_diameter: Value | None = None


@written_table
class ConstantRate(WrittenTable):
    """The table `corrosion.rate` with `law = "constant"`.

    Attributes:
        current: Corrosion current density i_corr.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "constant"}
    current: Value | None = None


@written_table
class VuStewart(WrittenTable):
    """The table `corrosion.rate` with `law = "vu-stewart"`.

    Attributes:
        water_cement: Water-cement ratio w/c, by mass.
        late_current: Corrosion current density after severe cracking of the cover. Default: Vu
            and Stewart's law holds throughout.
        severe_loss: Loss of bar radius at which severe cracking occurs. Default: 100 um.
        blend: Time scale of the smooth transition to late_current. Default: 1 year.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "vu-stewart"}
    water_cement: Value | None = None
    late_current: Value | None = None
    severe_loss: Value | None = None
    blend: Value | None = None


@written_table
class LiuWeyers(WrittenTable):
    """The table `corrosion.rate` with `law = "liu-weyers"`.

    Attributes:
        resistance: Ohmic resistance R of the concrete cover.
        earliest: Shortest time since corrosion initiation that is put into the law, which is
            infinite at zero. Default: 0.04 year.
        factor: Model uncertainty factor that multiplies the corrosion current density. Default:
            1.
    """

    _implied: ClassVar[dict[str, str]] = {"law": "liu-weyers"}
    resistance: Value | None = None
    earliest: Value | None = None
    factor: Value | None = None


@written_table
class OwnPhysics(WrittenTable):
    """The table `physics`.

    Attributes:
        file: Python file that defines the term or field.
        function: Name in that file of a Term, a Field, a list of them, or a function that
            returns them; from Python, the object itself.
        parameters: Plain numbers that are passed to the function by name.
    """

    file: FilePath | None = None
    function: str | Function | physics.Term | physics.Field
    parameters: Mapping[str, Value] | None = None


@written_table
class Repair(WrittenTable):
    """The table `repair`.

    Attributes:
        when: When to repair: at corrosion "initiation", at "cracking" of the cover, at a "loss"
            of steel, or at a list of times.
        loss: Fraction of a bar's area, lost since the last repair, that triggers a repair with
            when = "loss".
        every: Fixed interval between repairs, instead of `when`.
        shape: Shape of the concrete that is replaced: a layer under each exposed face
            ("uniform"), all outside a round core ("circular"), a "patch", or "regions" of a
            mesh. Default: uniform.
        depth: Repair depth, measured from the exposed faces.
        behind_cover: Repair depth beyond the cover, instead of `depth`.
        heights: Lowest and highest y of a uniform repair, in an axisymmetric section.
        outline: Corners of a patch repair, as [x, y].
        regions: Regions of your own mesh that are replaced, instead of a depth or a patch.
        material: Repair concrete, or a list with one for each repair in turn. Default: the
            section's concrete.
        initial: Initial conditions of the repair concrete.
    """

    when: Literal["initiation", "cracking", "loss"] | Many[Value] | None = None
    loss: Value | None = None
    every: Value | None = None
    shape: Literal["uniform", "circular", "patch", "regions"] | None = None
    depth: Value | None = None
    behind_cover: Value | None = None
    heights: Many[Value] | None = None
    outline: Many[Many[Value]] | None = None
    regions: Many[str] | Whole | Many[str | Whole] | None = None
    material: str | Many[str] | None = None
    initial: RepairInitial | None = None


@written_table
class RepairInitial(WrittenTable):
    """The table `repair.initial`.

    The state of concrete when it is first exposed.

    Attributes:
        temperature: Initial temperature of the concrete. Default: the first year's mean.
        humidity: Initial relative humidity in the pores. Default: the first year's mean.
        chloride: Initial chloride content C_0 of the concrete as cast. Default: 0 kg/m^3
            solution.
    """

    temperature: Value | None = None
    humidity: Value | None = None
    chloride: Value | ChlorideContent | None = None


@written_table
class Capacity(WrittenTable):
    """The table `capacity`.

    Attributes:
        concrete_strength: Compressive strength f_c of the concrete.
        steel_strength: Yield strength f_y of the bars.
        axial_force: Axial force N at the centroid of the outline, negative in compression.
            Default: 0 kN.
        steel_modulus: Elastic modulus E_s of the bars. Default: 206 GPa.
        steel_strain_limit: Ultimate strain of the steel, at which a bar fails. Default: 1 %.
        concrete_strain_limit: Ultimate compressive strain of the concrete. Default: 0.35 %.
        concrete_damage: Loss of concrete caused by chloride.
        steel_damage: Loss of steel caused by chloride; it replaces the loss from
            corrosion.rate.
        cracked: Faster chloride diffusion in concrete that is cracked by bending.
        directions: Further directions of the bending moment to analyse, in degrees from
            sagging. Sagging (0) and hogging (180) are always analysed.
        interval: Time between analyses of the section. Default: 1/25 of the analysis period.
        scatter: Construction errors: random deviations of every corner and bar.
    """

    concrete_strength: Value
    steel_strength: Value
    axial_force: Value | None = None
    steel_modulus: Value | None = None
    steel_strain_limit: Value | None = None
    concrete_strain_limit: Value | None = None
    concrete_damage: Damage | None = None
    steel_damage: Damage | None = None
    cracked: Cracked | None = None
    directions: Many[Value] | None = None
    interval: Value | None = None
    scatter: Workmanship | None = None


@written_table
class Damage(WrittenTable):
    """The table `capacity.concrete_damage`.

    Loss of material at a rate proportional to the chloride (Biondini et al. 2006, Eq. 7, 8).

    Attributes:
        concentration: Chloride concentration that destroys the material completely if it acts
            for `time`.
        time: Time until the material is completely lost at that concentration.
        threshold: Chloride concentration below which there is no damage. Default: zero.
        factor: Model uncertainty factor that multiplies the rate of damage. Default: 1.
    """

    concentration: Value | ChlorideContent
    time: Value
    threshold: Value | ChlorideContent | None = None
    factor: Value | None = None


@written_table
class Cracked(WrittenTable):
    """The table `capacity.cracked`.

    Attributes:
        moment: Sagging moment in service, which decides where the concrete is cracked.
        diffusivity_factor: Factor on the chloride diffusion coefficient in cracked concrete.
    """

    moment: Value
    diffusivity_factor: Value


@written_table
class Workmanship(WrittenTable):
    """The table `capacity.scatter`.

    Random construction errors, each with a normal distribution.

    Attributes:
        outline: Standard deviation of each coordinate of each corner of the section. Default: 0
            mm.
        bar_position: Standard deviation of each coordinate of each bar. Default: 0 mm.
        bar_diameter: Coefficient of variation (COV) of the diameter of each bar. Default: 0.
        seed: Random seed of one as-built section. Default: the section as drawn, and a new seed
            for each sample.
    """

    outline: Value | None = None
    bar_position: Value | None = None
    bar_diameter: Value | None = None
    seed: Whole | None = None


@written_table
class Reliability(WrittenTable):
    """The table `reliability`.

    Attributes:
        demand: Load effect: the mean of the acting bending moment, which has a normal
            distribution.
        cov: Coefficient of variation (COV) of the acting moment.
        direction: Direction of the acting moment, in degrees from sagging. Default: 0.
        target: Target reliability index β. The service life ends when the index falls below it.
            Default: 4.
        maintenance: Maintenance strategies to compare.
    """

    demand: Value
    cov: Value
    direction: Value | None = None
    target: Value | None = None
    maintenance: Maintenance | None = None


@written_table
class Maintenance(WrittenTable):
    """The table `reliability.maintenance`.

    Essential, preventive and mixed maintenance (Biondini et al. 2006, Eq. 19 and 20).

    Attributes:
        inspection: Time between inspections. Default: 2 year.
        preventive_every: Time between preventive maintenance actions.
        preventive_gain: Increase of the reliability index β by each preventive action.
        mixed_every: Time between preventive actions in the mixed strategy. Default: twice
            preventive_every.
        mixed_gain: Increase of β by each preventive action in the mixed strategy. Default:
            preventive_gain.
        cost_ratio: Cost of an essential action divided by that of a preventive action. Default:
            10.
        discount_rate: Yearly discount rate for the costs. Default: 0.06.
    """

    inspection: Value | None = None
    preventive_every: Value
    preventive_gain: Value
    mixed_every: Value | None = None
    mixed_gain: Value | None = None
    cost_ratio: Value | None = None
    discount_rate: Value | None = None


@written_table
class Fatigue(WrittenTable):
    """The table `fatigue`.

    Attributes:
        frequency: Traffic frequency: load cycles per unit of time. Give a list to compare
            several.
        cyclic_moment: Sagging moment that each load cycle adds to the permanent moment.
        permanent_moment: Permanent sagging moment, which acts between load cycles too. Default:
            0 kN*m.
        girder: The girder that carries the moments when the section is a slab. Other sections
            use [capacity] instead.
    """

    frequency: Many[Value] | Value
    cyclic_moment: Value
    permanent_moment: Value | None = None
    girder: Girder | None = None


@written_table
class Girder(WrittenTable):
    """The table `fatigue.girder`.

    A rectangular girder with one layer of bars, which corrode like the steel of the slab.

    Attributes:
        width: Width of the girder on its compressed side.
        height: Overall depth of the girder.
        bars: Number of bars in tension.
        concrete_strength: Compressive strength f_c of the concrete.
        steel_strength: Yield strength f_y of the bars.
        steel_modulus: Elastic modulus E_s of the bars. Default: 200 GPa.
    """

    width: Value
    height: Value
    bars: Whole
    concrete_strength: Value
    steel_strength: Value
    steel_modulus: Value | None = None


@written_table
class Impacts(WrittenTable):
    """The table `impacts`.

    Life-cycle cost, CO2 and waste. Costs are numbers in `currency`, at time-zero prices.

    Attributes:
        area: Total exposed area of all the members. Default: 1 m^2, or from length.
        length: Total length of all the members, instead of area.
        currency: Name of the currency. Default: EUR.
        interest: Yearly interest rate (nominal discount rate) for later costs.
        inflation: Yearly inflation rate.
        cost_per_m2: Cost of replacing the cover, per m² repaired.
        cost_per_m2_mm: Additional cost per m² repaired, for each mm of depth behind the cover.
        barrier_per_m2: Cost of one application of a sealer or a membrane, per m². Default: 0.
        construction_per_m2: Construction cost, per m² of exposed area. Default: 0.
        residual_per_m2: Demolition cost at the end of the analysis period, per m² of exposed
            area. Default: 0.
        co2_per_m3: CO2 emission in kg per m³ of new concrete.
        co2_per_m2: CO2 emission of the repair work, in kg per m² repaired.
        waste_per_m3: Waste in m³ per m³ of concrete removed.
        count: How repairs are counted. "fractional" adds a part of one more repair: the time
            since the last repair divided by the last interval. Default: whole.
        materials: Rates that differ for a repair concrete, by its name.
    """

    area: Value | None = None
    length: Value | None = None
    currency: str | None = None
    interest: Value | None = None
    inflation: Value | None = None
    cost_per_m2: Value | None = None
    cost_per_m2_mm: Value | None = None
    barrier_per_m2: Value | None = None
    construction_per_m2: Value | None = None
    residual_per_m2: Value | None = None
    co2_per_m3: Value | None = None
    co2_per_m2: Value | None = None
    waste_per_m3: Value | None = None
    count: Literal["whole", "fractional"] | None = None
    materials: Mapping[str, MaterialImpacts] | None = None


@written_table
class MaterialImpacts(WrittenTable):
    """The table `impacts.materials`.

    Attributes:
        cost_factor: Factor on the cost of a repair with this concrete. Default: 1.
        co2_per_m3: CO2 emission in kg per m³ of this concrete, instead of impacts.co2_per_m3.
    """

    cost_factor: Value | None = None
    co2_per_m3: Value | None = None


@written_table
class Distribution(WrittenTable):
    """The table `uncertain`.

    The distribution of one key. Its mean is that key's value; `sd` and bounds have its unit.

    Attributes:
        distribution: Type of probability distribution.
        cov: Coefficient of variation (COV): the standard deviation divided by the mean.
        sd: Standard deviation, instead of cov.
        lower: Lower bound: an end of a beta or uniform distribution, or where another is
            truncated.
        upper: Upper bound: an end of a beta or uniform distribution, or where another is
            truncated.
        correlation: Correlation coefficients with other uncertain keys, between their normal
            scores (Gaussian copula).
    """

    distribution: Literal["normal", "lognormal", "beta", "uniform", "gumbel"]
    cov: Value | None = None
    sd: Any = None
    lower: Any = None
    upper: Any = None
    correlation: Mapping[str, Value] | None = None


@written_table
class Observations(WrittenTable):
    """The table `observations`.

    Attributes:
        profiles: Chloride profiles measured on cores.
        inspections: Results of inspections for corrosion or cracking.
        measurements: Direct measurements of uncertain inputs, such as the cover.
        draws: Minimum number of draws from the posterior distribution. Default: 4096.
    """

    profiles: Many[Cores] | None = None
    inspections: Many[Inspection] | None = None
    measurements: Many[Measurement] | None = None
    draws: Whole | None = None


@written_table
class Cores(WrittenTable):
    """The table `observations.profiles`.

    Attributes:
        file: CSV or xlsx file of chloride profiles, in any layout that `fit` reads.
        points: Pairs of depth and chloride content, instead of a file.
        age: Exposure time when the cores were taken. Default: read from the file.
        error: Measurement error: the standard deviation of each value. Default: 1 % of the
            highest value.
        relative_error: Further measurement error: a standard deviation as a fraction of each
            value.
        place: Face or bar at which the cores were drilled. Default: the longest exposed face.
        skip: Number of points, or depth, to leave out at the surface (the convection zone).
            Default: 0.
        cores: Names of the cores to use. Default: all.
        unit: Unit and basis of the chloride, such as "% cement". Default: read from the file.
        depth_unit: Unit of the depths. Default: read from the file.
        age_unit: Unit of the column of exposure times. Default: read from the file.
        column: Column of the chloride content, or one column for each core.
        depth_column: Column of the depths, or the columns [top, bottom] of each slice.
        core_column: Column or columns that name the cores.
        age_column: Column of the exposure times.
        initial_column: Column of the initial chloride content, before exposure.
        unit_column: Column that holds the units of another column.
        sheet: Sheet to read from an xlsx workbook.
        encoding: Character encoding of a text file. Default: detected from the file.
    """

    file: FilePath | None = None
    points: Many[Many[Value | ChlorideContent]] | None = None
    age: Value | None = None
    error: Value | ChlorideContent | None = None
    relative_error: Value | None = None
    place: str | None = None
    skip: Any = None
    cores: Many[str] | None = None
    unit: str | None = None
    depth_unit: Literal["mm", "cm", "m", "in"] | None = None
    age_unit: Literal["year", "month", "week", "day"] | None = None
    column: str | Whole | Many[str | Whole] | None = None
    depth_column: str | Whole | Many[str | Whole] | None = None
    core_column: str | Whole | Many[str | Whole] | None = None
    age_column: str | Whole | None = None
    initial_column: str | Whole | None = None
    unit_column: str | Whole | Many[str | Whole] | None = None
    sheet: str | Whole | None = None
    encoding: str | None = None


@written_table
class Inspection(WrittenTable):
    """The table `observations.inspections`.

    Attributes:
        age: Exposure time when the inspection was made.
        found: What the inspection reported.
        error: Probability of this report if the opposite were true. With 0.5, the report gives
            no information.
        place: Name of the bar that was inspected. Default: all bars.
    """

    age: Value
    found: Literal["corrosion", "no corrosion", "cracking", "no cracking"]
    error: Value
    place: str | None = None


@written_table
class Measurement(WrittenTable):
    """The table `observations.measurements`.

    Attributes:
        key: Uncertain key that was measured, such as section.cover.
        values: Measured values, each with its unit.
        error: Measurement error: the standard deviation of one value.
    """

    key: str
    values: Many[Any]
    error: Any


@written_table
class Chaos(WrittenTable):
    """The table `chaos`.

    Attributes:
        output: Result whose Sobol sensitivity indices are computed: the chloride at the steel,
            C/C_crit ("level"), or the time of corrosion initiation. Default: chloride, or
            initiation under corrective repairs.
        at: Time at which the chloride or C/C_crit is taken. Default: just before the first
            repair, or the end of the analysis period.
        error: Target leave-one-out error of the expansion, relative to the variance. No more
            runs are added once it is met. Default: 0.002.
        most_runs: Largest number of runs used to fit the expansion. Default: 1024.
    """

    output: Literal["chloride", "level", "initiation"] | None = None
    at: Value | None = None
    error: Value | None = None
    most_runs: Whole | None = None


@written_table
class Assess(WrittenTable):
    """The table `assess`.

    Attributes:
        lives: Number of samples simulated at each exposure value. Default: 100.
        monte_carlo: Number of samples of the plain Monte Carlo check; 0 for none. Default: as
            many as the convolution uses.
        seed: Seed of the random numbers. Default: 0.
        present: Present age of an existing structure. Costs and other impacts are counted from
            this time, and discounted to it. Default: 0 year.
        exposure: The characteristic exposure condition: the key that varies, and its
            distribution.
        inspections: Kinds of inspection, by name.
        actions: Repair actions, by name.
        rules: The decision tree for repairs. At each inspection, the first rule whose
            conditions hold is applied.
        impacts: Life-cycle cost, downtime and any other impacts, by name.
        amount_correlation: Correlation between any two amounts of the same impact within one
            sample. Default: 0.
    """

    lives: Whole | None = None
    monte_carlo: Whole | None = None
    seed: Whole | None = None
    present: Value | None = None
    exposure: ExposureCondition
    inspections: Mapping[str, InspectionSchedule] | None = None
    actions: Mapping[str, Action] | None = None
    rules: Many[Rule] | None = None
    impacts: Mapping[str, Impact]
    amount_correlation: Value | None = None


@written_table
class ExposureCondition(WrittenTable):
    """The table `assess.exposure`.

    Attributes:
        key: Dotted key of the characteristic exposure condition, such as
            exposure.climate_change.warming.
        values: Values of that key at which samples are simulated, in rising order.
        distribution: Probability distribution of that key: a fixed value, one distribution, or
            a list of distributions with weights.
    """

    key: str
    values: Many[Any] | EvenValues
    distribution: Many[Component | Value] | Component | Value


@written_table
class EvenValues(WrittenTable):
    """The table `assess.exposure.values`.

    Attributes:
        first: Lowest exposure value.
        last: Highest exposure value.
        count: Number of evenly spaced values.
    """

    first: Any
    last: Any
    count: Whole


@written_table
class Component(WrittenTable):
    """The table `assess.exposure.distribution`.

    Attributes:
        distribution: Type of distribution. Default: none, so the value is the mean.
        mean: Mean, before any truncation at lower and upper.
        sd: Standard deviation.
        cov: Coefficient of variation (COV), instead of sd.
        lower: Lower bound.
        upper: Upper bound.
        weight: Weight of this distribution in the mixture; the weights add up to 1. Default: 1.
    """

    distribution: Literal["normal", "lognormal", "beta", "uniform", "gumbel"] | None = None
    mean: Any = None
    sd: Any = None
    cov: Value | None = None
    lower: Any = None
    upper: Any = None
    weight: Value | None = None


@written_table
class InspectionSchedule(WrittenTable):
    """The table `assess.inspections`.

    Attributes:
        every: Interval between inspections.
        first: Time of the first inspection. Default: after one interval.
        until: Latest time of an inspection. Default: the end of the analysis period.
        sees: Kinds of damage that this inspection can detect.
        detection: Probability of detection of damage that is present. Default: 1.
    """

    every: Value
    first: Value | None = None
    until: Value | None = None
    sees: Many[Literal["corrosion", "delamination"]] | Literal["corrosion", "delamination"]
    detection: Value | None = None


@written_table
class Action(WrittenTable):
    """The table `assess.actions`.

    Attributes:
        kind: Repair method. Cathodic protection stops corrosion, cathodic prevention only
            prevents new corrosion, and a patch replaces concrete.
        material: New concrete for the region given in [repair]. Default: the old concrete
            stays.
        service_life: Service life of the repair, during which its yearly amounts are paid.
            Default: no end.
        residual: Time for which the effect of the repair lasts after its service life. Default:
            0 year.
        delay: Time from the decision to repair until the work is done. Default: 0 year.
    """

    kind: Literal["cathodic-protection", "cathodic-prevention", "patch"]
    material: str | None = None
    service_life: Value | None = None
    residual: Value | None = None
    delay: Value | None = None


@written_table
class Rule(WrittenTable):
    """The table `assess.rules`.

    An action, and the conditions that must all hold for it. A condition left out is ignored.

    Attributes:
        after: Condition: the last action taken was one of these; "nothing" means no action so
            far.
        expired: Condition: whether the effect of the last action has ended.
        damage: Condition: whether the inspection finds corrosion or delamination.
        corrosion: Condition: whether the inspection finds active corrosion.
        delamination: Condition: whether the inspection finds delamination.
        remaining_at_least: Condition: at least this much of the analysis period remains.
        remaining_under: Condition: less than this much of the analysis period remains.
        do: Name of the action to take, or "nothing".
    """

    after: Many[str] | str | None = None
    expired: Flag | None = None
    damage: Flag | None = None
    corrosion: Flag | None = None
    delamination: Flag | None = None
    remaining_at_least: Value | None = None
    remaining_under: Value | None = None
    do: str


@written_table
class Impact(WrittenTable):
    """The table `assess.impacts`.

    One consequence of the repairs, such as cost, downtime or CO2.

    Attributes:
        unit: Unit of the amounts, such as "EUR" or "month".
        first: One-time amount when an action is carried out, by action.
        yearly: Amount for each year in which an action is in service, by action.
        construction: Amount for the construction, at time zero.
        discount_rate: Yearly discount rate for later amounts. Default: 0.
        correlation: Correlation with the other impacts of the same repair, by their names.
    """

    unit: str
    first: Mapping[str, UncertainAmount | Value] | None = None
    yearly: Mapping[str, UncertainAmount | Value] | None = None
    construction: UncertainAmount | Value | None = None
    discount_rate: Value | None = None
    correlation: Mapping[str, Value] | None = None


@written_table
class UncertainAmount(WrittenTable):
    """The table `assess.impacts.first`.

    A distribution with its own mean. Its numbers are in the unit of the quantity described.

    Attributes:
        distribution: Type of distribution. Default: none, so the value is the mean.
        mean: Mean, before any truncation at lower and upper.
        sd: Standard deviation.
        cov: Coefficient of variation (COV), instead of sd.
        lower: Lower bound.
        upper: Upper bound.
    """

    distribution: Literal["normal", "lognormal", "beta", "uniform", "gumbel"] | None = None
    mean: Any = None
    sd: Any = None
    cov: Value | None = None
    lower: Any = None
    upper: Any = None


@written_table
class Output(WrittenTable):
    """The table `output`.

    The start, the end, corrosion initiation and both sides of each repair are always saved.

    Attributes:
        times: Times from first exposure at which to save the profiles and fields.
        every: Interval at which to save them, as well as at any `times`.
    """

    times: Many[Value] | Value | None = None
    every: Value | None = None


class CaseKeys(TypedDict, total=False):
    """The keywords of `Case`."""

    format: Literal[1] | None
    title: str | None
    life: Required[Value]
    engine: Literal["auto", "compiled", "dolfinx"] | None
    refinement: Value | None
    tolerance: Value | None
    symmetry: Flag | None
    practice: Literal["life-365", "fib-34"] | None
    section: Required[
        Slab | Rectangle | Circle | Cylinder | Polygon | ImportedSection | Mapping[str, Any]
    ]
    materials: Required[Mapping[str, Material | Mapping[str, Any]]]
    exposure: Required[Exposure | Mapping[str, Any]]
    initial: Initial | Mapping[str, Any] | None
    corrosion: Corrosion | Mapping[str, Any] | None
    physics: (
        Many[OwnPhysics | physics.Term | physics.Field | Function]
        | OwnPhysics
        | physics.Term
        | physics.Field
        | Function
        | Mapping[str, Any]
        | None
    )
    repair: Repair | Mapping[str, Any] | None
    capacity: Capacity | Mapping[str, Any] | None
    reliability: Reliability | Mapping[str, Any] | None
    fatigue: Fatigue | Mapping[str, Any] | None
    impacts: Impacts | Mapping[str, Any] | None
    uncertain: Mapping[str, Distribution | Mapping[str, Any]] | None
    observations: Observations | Mapping[str, Any] | None
    chaos: Chaos | Mapping[str, Any] | None
    assess: Assess | Mapping[str, Any] | None
    output: Output | Mapping[str, Any] | None
