"""What the equations of a case depend on, for one command."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, Literal, NamedTuple

from chlorfem.case.checks.observations import observed_amounts
from chlorfem.case.checks.propagation import damage_amounts
from chlorfem.case.overrides import inherit, split_key
from chlorfem.case.presets.filling import Marked, dotted
from chlorfem.case.presets.mixes import with_mixes
from chlorfem.case.schema import Case
from chlorfem.case.schema.corrosion import LiuWeyers
from chlorfem.case.schema.exposure import Face
from chlorfem.case.schema.exposure.chloride import amount_of
from chlorfem.case.schema.materials.chloride import IonicEffect
from chlorfem.case.schema.section import Cylinder, Imported, Polygon
from chlorfem.case.uncertain_keys import variables
from chlorfem.errors import InputError
from chlorfem.laws.basis import Amount, Basis

# "check" stands for any command, and "plan" for `compare` too.
Command = Literal["check", "run", "sample", "sample --chaos", "plan", "assess"]
Path = tuple[str, ...]

_FACES = {"slab": 2, "rectangle": 4, "circle": 1}


class Idle(NamedTuple):
    """A key, or a whole table, that cannot affect the answer.

    A `routine` one is no sign of a mistake: the format asks for it, it only describes the concrete,
    or another command reads it.
    """

    path: Path
    reason: str
    routine: bool = False

    @property
    def key(self) -> str:
        return dotted(*self.path)


def at(table: Any, path: Path) -> Any:
    """What a nest of dictionaries holds at `path`, or None."""
    for step in path:
        table = table.value if isinstance(table, Marked) else table
        table = table.get(step) if isinstance(table, Mapping) else None
    return table


@dataclass(frozen=True, eq=False)
class Dependence:
    """What a case depends on. Where that is not certain, a key is taken to have an effect."""

    case: Case
    command: Command
    inputs: tuple[str, ...] = ()

    # The keys that vary

    @cached_property
    def varied(self) -> list[Path]:
        keys = [*(each.key for each in variables(self.case)), *self.inputs]
        if self.case.assess and self.command in ("assess", "check"):
            keys.append(self.case.assess.exposure.key)
        return [tuple(split_key(key)) for key in keys]

    def varies(self, *path: str) -> bool:
        """Whether the key, or any under it, differs from one sample to the next."""
        paths = [path]
        if path[0] == "materials":
            names = self.lineage(path[1])
            if (giver := self.giver(path[1], path[2:])) is not None:
                names = names[: names.index(giver) + 1]
            paths = [("materials", name, *path[2:]) for name in names]
        return any(varied[: len(each)] == each for varied in self.varied for each in paths)

    def is_on(self, *path: str) -> bool:
        """Whether a key of the tables is given and, in some sample, other than zero."""
        value = reduce(_inner, path, self.case)
        return bool(value) or (value is not None and self.varies(*path))

    def is_preset(self, *path: str) -> bool:
        return dotted(*path) in self.case.origin.presets

    # The concretes

    @cached_property
    def repairs(self) -> int | None:
        """How many repairs fall in the analysis period, or None if that is not known yet."""
        case, repair = self.case, self.case.repair
        if repair is None:
            return 0
        if self.command == "assess":
            return None if self._materials_of_actions else 0
        if self.command in ("plan", "check") or isinstance(repair.when, str):
            return None
        if self.varies("repair", "when") or self.varies("repair", "every"):
            return None
        if repair.every:
            return None if repair.every < case.life else 0
        return sum(time < case.life for time in repair.when or ())

    @property
    def _materials_of_actions(self) -> list[str]:
        assess = self.case.assess
        if assess is None or self.command not in ("assess", "check"):
            return []
        ordered = {rule.do for rule in assess.rules}
        return [a.material for name, a in assess.actions.items() if name in ordered and a.material]

    @cached_property
    def placed(self) -> tuple[str, ...]:
        """The materials that are in the member at some time."""
        section = self.case.section
        built = section.materials.values() if isinstance(section, Imported) else ()
        new = () if self.command == "assess" else self.case.repair_materials[: self.repairs]
        return tuple(dict.fromkeys((section.material, *built, *new, *self._materials_of_actions)))

    def lineage(self, name: str) -> list[str]:
        """A material, the one that it is like, and so on."""
        parent = self.case.materials[name].like
        return [name, *self.lineage(parent)] if parent else [name]

    @cached_property
    def _own_and_whole(self) -> tuple[dict[str, Any], dict[str, Any]]:
        own = with_mixes(self.case.origin.written.get("materials", {}))
        return own, inherit(own)

    def giver(self, name: str, path: Path) -> str | None:
        """The material whose table, or whose mix, gives the material `name` its key at `path`."""
        own, whole = self._own_and_whole
        if at(whole.get(name), path) is None:
            return None
        return next(each for each in self.lineage(name) if at(own[each], path) is not None)

    def is_common(self, *path: str) -> bool:
        """Whether all the concretes take one and the same value, so that it can cancel."""
        if len(self.placed) == 1:
            return True
        if any(("materials", name, *path) in self.varied for name in self.placed[1:]):
            return False
        return len({self.giver(name, path) for name in self.placed}) == 1

    def any_on(self, *path: str) -> bool:
        return any(self.is_on("materials", name, *path) for name in self.placed)

    @cached_property
    def flows(self) -> bool:
        return self.case.materials[self.case.section.material].moisture.law != "ambient"

    @cached_property
    def conducts(self) -> bool:
        return self.flows and self.any_on("heat")

    # The faces

    @cached_property
    def faces(self) -> dict[str | None, dict[str, Any]]:
        """The settings of each listed face, and under None those of all the other exposed ones."""
        exposure, section = self.case.exposure, self.case.section
        found: dict[str | None, dict[str, Any]] = {n: exposure.settings(n) for n in exposure.faces}
        if isinstance(section, Polygon):
            holes = {hole.name or index for index, hole in enumerate(section.holes)}
            closed = section.outline[0] == section.outline[-1]
            count = len(holes | set(section.faces or ()))
            count += 0 if section.faces else len(section.outline) - closed
        elif isinstance(section, Cylinder):
            count = 4 if section.inner_diameter else 3
        else:
            count = _FACES.get(section.shape, 0)
        if not (found and count) or count > len({*found, *section.sealed}):
            with suppress(InputError):  # a face that needs these settings reports what they lack
                found[None] = exposure.settings()
        return found

    @cached_property
    def tables(self) -> dict[Path, Face]:
        """[exposure] and the table of each listed face."""
        exposure = self.case.exposure
        own: dict[Path, Face] = {
            ("exposure", "faces", name): face for name, face in exposure.faces.items()
        }
        return {("exposure",): exposure, **own}

    def is_read(self, table: Path, key: str) -> bool:
        """Whether any exposed face takes `key` from that one of `tables`."""
        if len(table) > 1:
            return key in self.faces[table[-1]]
        own = self.case.exposure.faces
        return any(
            key in settings and (name is None or getattr(own[name], key) is None)
            for name, settings in self.faces.items()
        )

    @cached_property
    def submerged(self) -> bool:
        return {each["kind"] for each in self.faces.values()} == {"immersed"}

    @cached_property
    def sea_is_air(self) -> bool:
        """Whether the inside of the member follows the sea, and no air."""
        exposure = self.case.exposure
        if not self.submerged or len({f["sea_temperature"] for f in self.faces.values()}) > 1:
            return False
        return not self.flows or (exposure.weather is None and exposure.temperature is None)

    # The chloride

    @cached_property
    def bases(self) -> set[Basis]:
        """Those of all the amounts that are not zero, and so must be converted into one another."""
        found = {amount.basis for amount in self._amounts()}
        if isinstance(self.case.corrosion.rate, LiuWeyers):
            found.add(Basis("volume", False))
        return found

    def _amounts(self) -> Iterator[Amount]:
        case = self.case
        yield case.corrosion.threshold
        yield from (amount_of(f["chloride"]) for f in self.faces.values() if "chloride" in f)
        yield from (amount for _, amount in (*observed_amounts(case), *damage_amounts(case)))
        start = case.initial.chloride
        if not isinstance(start, Amount):
            yield start.profile[0][1]
        elif start.value or self.varies("initial", "chloride"):
            yield start
        if case.repair and self.repairs != 0:
            cast = case.repair.initial.chloride
            if cast.value or self.varies("repair", "initial", "chloride"):
                yield cast

    @cached_property
    def bindings(self) -> set[str]:
        laws = (self.case.materials[name].chloride.binding for name in self.placed)
        return {str(each.law) for each in laws if each} - {"none"}

    @cached_property
    def linear(self) -> bool:
        """Whether twice the chloride at the surface gives twice as much everywhere."""
        return self.bindings <= {"linear"} and not self.any_on("chloride", "concentration_effect")

    @cached_property
    def converts(self) -> bool:
        """Whether some amounts are in the pore water, and others in the concrete."""
        return len({basis.per == "solution" for basis in self.bases}) > 1

    @cached_property
    def water_acts(self) -> bool:
        """Whether the water content stays in the equation even if every concrete has the same."""
        if self.flows or self.converts or self.bindings or self.any_on("chloride", "factor"):
            return True
        if any(face.get("chloride_transfer") is not None for face in self.faces.values()):
            return True
        by_solution = self.case.corrosion.threshold.basis.per == "solution"
        effects = [self.case.materials[name].chloride.concentration_effect for name in self.placed]
        return any(by_solution or not isinstance(each, IonicEffect) for each in effects if each)

    # The weather

    @cached_property
    def _isotherm_acts(self) -> bool:
        """Under "ambient". A change of the water content changes only chloride in solution."""
        if not self.any_on("moisture", "isotherm"):
            return False
        by_solution = self.case.corrosion.threshold.basis.per == "solution"
        alike = self.is_common("moisture", "isotherm")
        return self.water_acts or not alike or (by_solution and not self._steady)

    @cached_property
    def _steady(self) -> bool:
        exposure = self.case.exposure
        given = [exposure.temperature, exposure.humidity]
        if self.sea_is_air:
            given = [next(iter(self.faces.values()))["sea_temperature"]]
        layered = exposure.climate_change or exposure.noise
        return not layered and all(isinstance(each, float) for each in given)

    @cached_property
    def water_matters(self) -> bool:
        if self.any_on("moisture", "isotherm"):
            return self._isotherm_acts
        return self.water_acts or not self.is_common("moisture", "water_content")

    @cached_property
    def temperature_matters(self) -> bool:
        if self.flows or self._isotherm_acts or isinstance(self.case.corrosion.rate, LiuWeyers):
            return True
        return self.any_on("chloride", "activation_energy") or self.any_on("chloride", "factor")

    @cached_property
    def humidity_matters(self) -> bool:
        """That of the air."""
        if self.sea_is_air:
            return False
        if self.flows or self._isotherm_acts or self.any_on("chloride", "factor"):
            return True
        laws = (self.case.materials[name].chloride for name in self.placed)
        return any(law.critical_humidity is not None for law in laws)

    @cached_property
    def saturated(self) -> bool:
        """Whether the humidity inside is 1 at all times, under "ambient"."""
        exposure = self.case.exposure
        if self.flows or self.sea_is_air:
            return not self.flows
        change = exposure.climate_change
        dries = (change and change.humidity < 0) or self.is_on("exposure", "noise", "humidity")
        sampled = (self.varies("exposure", key) for key in ("humidity", "climate_change"))
        return exposure.humidity == 1 and not dries and not any(sampled)

    @cached_property
    def fixed_temperature(self) -> float | None:
        """The temperature inside, if it is the same at all times and in all samples."""
        exposure = self.case.exposure
        key = "sea_temperature" if self.sea_is_air else "temperature"
        moved = (("climate_change", "warming"), ("noise", "temperature"))
        if self.flows or any(self.is_on("exposure", *each) for each in moved):
            return None
        if any(path[0] == "exposure" and key in path for path in self.varied):
            return None
        value = next(iter(self.faces.values()))[key] if self.sea_is_air else exposure.temperature
        return value if isinstance(value, float) else None


def _inner(holder: Any, name: str) -> Any:
    return holder.get(name) if isinstance(holder, Mapping) else getattr(holder, name, None)
