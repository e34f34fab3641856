"""The keys of [exposure] that have no effect."""

from collections.abc import Iterator

from chlorfem.case.idle_keys.dependence import Dependence, Idle, Path, at
from chlorfem.case.idle_keys.of_materials import STILL
from chlorfem.case.presets.filling import dotted
from chlorfem.case.schema.exposure import KEYS, Face
from chlorfem.case.schema.exposure.chloride import BuildUp
from chlorfem.case.schema.exposure.climate_change import SCENARIOS
from chlorfem.case.schema.exposure.seasons import Seasonal
from chlorfem.constants import YEAR

_FACE_KEYS = tuple(dict.fromkeys(key for keys in KEYS.values() for key in keys))
_NO_TEMPERATURE = (
    "no law of the case depends on temperature (a law with an activation_energy would)"
)
_NO_HUMIDITY = "no law of the case depends on humidity (a law with a critical_humidity would)"
_NEITHER = "no law of the case depends on temperature or humidity"
_NO_HEAT = "with no heat table in the material, the concrete has the temperature of the air"
_SUBMERGED = "every exposed face is under water"


def idle_in_exposure(facts: Dependence) -> Iterator[Idle]:
    for rule in (_air, _climate_change, _noise):
        for idle in rule(facts):
            yield idle._replace(path=("exposure", *idle.path))
    for table, face in facts.tables.items():
        for idle in (*_face(facts, table, face), *_salt(facts, table, face)):
            yield idle._replace(path=(*table, *idle.path))


def _air_reasons(facts: Dependence) -> tuple[str, str]:
    """Why the temperature and the humidity of the air have no effect; empty where they have."""
    if facts.sea_is_air:
        return _SUBMERGED, _SUBMERGED
    if facts.flows:  # the air also sets the state at the start, unless that is given
        start = facts.case.initial
        renewed = facts.case.repair.initial if facts.case.repair and facts.repairs != 0 else start
        warm = facts.submerged and facts.conducts and start.temperature and renewed.temperature
        own = all("humidity" in each or each["kind"] == "immersed" for each in facts.faces.values())
        wet = own and facts.faces and start.humidity and renewed.humidity
        return _SUBMERGED * bool(warm), "no face is exposed to it" * bool(wet)
    return _NO_TEMPERATURE * (not facts.temperature_matters), _NO_HUMIDITY * (
        not facts.humidity_matters
    )


def _air(facts: Dependence) -> Iterator[Idle]:
    exposure, (cold, dry) = facts.case.exposure, _air_reasons(facts)
    for key, reason in (("temperature", cold), ("humidity", dry)):
        if reason:
            needed = isinstance(getattr(exposure, key), float) and reason != _SUBMERGED
            yield Idle((key,), reason, routine=needed)
    if cold and (dry or exposure.humidity is not None):
        yield Idle(
            ("weather",), _NEITHER if (cold, dry) == (_NO_TEMPERATURE, _NO_HUMIDITY) else cold
        )
    elif dry:
        yield Idle(("weather", "humidity_file"), dry)


def _climate_change(facts: Dependence) -> Iterator[Idle]:
    exposure, change = facts.case.exposure, facts.case.exposure.climate_change
    if change is None:
        return
    cold = _NO_TEMPERATURE * (not facts.temperature_matters)  # the sea warms with the air
    dry = _air_reasons(facts)[1] or "the air is already saturated" * facts.saturated
    seas = [face.get("sea_temperature") for face in facts.faces.values()]
    acting_forms = [*[exposure.temperature, *seas] * (not cold), *[exposure.humidity] * (not dry)]
    even = (
        ""
        if any(isinstance(each, Seasonal) for each in acting_forms)
        else "nothing that affects the result has seasons given by min and max"
    )
    parts = {"warming": cold, "humidity": dry, "low_share": even}
    given = [key for key in parts if facts.is_on("exposure", "climate_change", key)]
    acting = {key for key in given if not parts[key]}
    if (given and not acting) or (cold and dry):
        reason = parts[given[0]] if given else cold
        yield Idle(
            ("climate_change",),
            _NEITHER if (cold, dry) == (_NO_TEMPERATURE, _NO_HUMIDITY) else reason,
        )
        return
    for key, reason in (*parts.items(), ("law", cold), ("start_year", cold)):
        if reason:
            yield Idle(("climate_change", key), reason)
    if not acting - ({"warming"} if change.law == "flint" else set()):
        yield Idle(("climate_change", "over"), "no linear change affects the result")
    written, fills = at(facts.case.origin.written, ("exposure", "climate_change")), SCENARIOS
    if isinstance(written, dict) and set() < set(fills.get(change.scenario or "", ())) <= {
        *written
    }:
        yield Idle(
            ("climate_change", "scenario"),
            "every value that it would give is also written in the case, and written values are "
            "used",
        )


def _noise(facts: Dependence) -> Iterator[Idle]:
    parts = dict(zip(("temperature", "humidity"), _air_reasons(facts), strict=True))
    given = [key for key in parts if facts.is_on("exposure", "noise", key)]
    if not given:
        yield Idle(("seed",), "without exposure.noise the weather is not random")
    elif all(parts[key] for key in given):
        yield from (Idle((key,), parts[given[0]]) for key in ("noise", "seed"))
    yield from (Idle(("noise", key), reason) for key, reason in parts.items() if reason)


def _face(facts: Dependence, table: Path, face: Face) -> Iterator[Idle]:
    if not facts.flows:
        yield from (Idle((key,), STILL) for key in ("heat_transfer", "moisture_transfer"))
    elif not facts.conducts:
        yield Idle(("heat_transfer",), _NO_HEAT)
    if facts.sea_is_air:
        if not facts.temperature_matters:
            needed = isinstance(face.sea_temperature, float)
            yield Idle(("sea_temperature",), _NO_TEMPERATURE, routine=needed)
    elif not facts.conducts:
        yield Idle(("sea_temperature",), _NO_HEAT if facts.flows else STILL)
    unread = "this kind of face" if len(table) > 1 else "any exposed face"
    for key in _FACE_KEYS:
        if not facts.is_read(table, key):
            yield Idle((key,), f"it does not apply to {unread}")
    own = facts.case.exposure.faces.values()
    if len(table) == 1 and None not in facts.faces and all(each.kind for each in own):
        yield Idle(("kind",), "every exposed face has its own")
    seasons = [each.get("season") for each in facts.faces.values() if "washing" in each]
    if seasons and all(each and (each[1] + 1 - each[0]) % 12 == 0 for each in seasons):
        yield Idle(("washing",), "the de-icing season is the whole year")


def _salt(facts: Dependence, table: Path, face: Face) -> Iterator[Idle]:
    salt, path = face.chloride, (*table, "chloride")
    repeat = getattr(salt, "repeat", None)
    if repeat and repeat > facts.case.life and not facts.varies(*path):
        yield Idle(("chloride", "repeat"), "it is longer than the analysis period")
    if not isinstance(salt, BuildUp):
        return
    overridden = (
        "every value that it would give is also written in the case, and written values are used"
    )
    if not any(facts.is_preset(*path, key) for key in ("value", "build_up")):
        yield Idle(("chloride", "zone"), overridden)
    if barrier := salt.barrier:
        if not any(facts.is_preset(*path, "barrier", key) for key in ("efficiency", "lasts")):
            yield Idle(("chloride", "barrier", "kind"), overridden)
        if barrier.applications == 1:
            yield Idle(("chloride", "barrier", "every"), "there is only one application")


def idle_applications(facts: Dependence) -> Iterator[str]:
    """Warnings of the applications of a barrier that slow nothing."""
    for table, face in facts.tables.items():
        salt, path = face.chloride, (*table, "chloride")
        if not (isinstance(salt, BuildUp) and salt.barrier and facts.is_read(table, "chloride")):
            continue
        barrier, key = salt.barrier, dotted(*path, "barrier")
        times = barrier.times(facts.case.life)
        useful = min(barrier.useful(salt.build_up), len(times))
        if useful < len(times):
            years = dict.fromkeys(f"{times[index] / YEAR:.4g}" for index in (useful, -1))
            why = (
                "the surface chloride has reached its maximum by then, and a barrier removes no "
                "chloride"
            )
            sampled = facts.varies(*path, "barrier") or facts.varies(*path, "build_up")
            yield (
                f"{key}: {_numbers(useful, len(times))}, at {' to '.join(years)} years, had no "
                f"effect{' at the mean values' * sampled}: "
                f"{why if useful else 'its efficiency is zero'}."
                + " The cost includes every application." * (facts.command == "plan")
                + f" Give applications = {useful}." * bool(useful)
            )
        if len(times) < barrier.applications:
            late = _numbers(len(times), barrier.applications)
            yield (
                f"{key}: {late} would fall at or after the end of the analysis period, and had no "
                "effect."
            )


def _numbers(before: int, last: int) -> str:
    return f"applications {before + 1} to {last}" if last > before + 1 else f"application {last}"
