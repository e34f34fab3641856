"""The distributions that come with a `practice`."""

from collections.abc import Iterator, Mapping
from typing import Any

from chlorfem.case.overrides import split_key
from chlorfem.case.presets.filling import FIB, LIFE_365, Marked, dotted
from chlorfem.case.schema.materials.mix import FIB_AGEING
from chlorfem.case.schema.uncertain import flat_keys
from chlorfem.constants import GAS_CONSTANT
from chlorfem.errors import InputError

Entries = Iterator[tuple[str, dict[str, Any]]]


def with_scatter(data: dict[str, Any], written: Mapping[str, Any]) -> dict[str, Any]:
    """`data`, whose other presets are in place, with a distribution for each key that lacks one."""
    practice, own = data.get("practice"), data.get("uncertain", {})
    if practice not in ("life-365", "fib-34") or not isinstance(own, dict):
        return data
    try:
        own = flat_keys(own)
        taken = [split_key(str(key)) for key in own]
    except InputError:
        return data  # for the schema to report
    mixed = [
        name
        for name, material in _table(written, "materials").items()
        if isinstance(material, dict) and material.get("mix")
    ]
    source = FIB if practice == "fib-34" else f"{LIFE_365}; the family is assumed"
    entries = _fib(data, mixed) if practice == "fib-34" else _life_365(data, mixed)
    added = {key: Marked(law, source) for key, law in entries if split_key(key) not in taken}
    return data | {"uncertain": own | added}


def _table(data: Any, *path: str) -> Mapping[str, Any]:
    for step in path:
        data = data.get(step) if isinstance(data, Mapping) else None
    return data if isinstance(data, Mapping) else {}


def _lognormal(cov: float) -> dict[str, Any]:
    return {"distribution": "lognormal", "cov": cov}


def _life_365(data: Mapping[str, Any], mixed: list[str]) -> Entries:
    for name in mixed:
        key = dotted("materials", name, "chloride")
        yield f"{key}.diffusivity", _lognormal(0.25)
        if _table(data, "materials", name, "chloride").get("ageing_exponent"):
            yield f"{key}.ageing_exponent", {"distribution": "beta", "cov": 0.25}
    faces = _table(data, "exposure", "faces")
    for path in (("exposure",), *(("exposure", "faces", name) for name in faces)):
        salt = _table(data, *path).get("chloride")
        if isinstance(salt, str):
            yield dotted(*path, "chloride"), _lognormal(0.30)
        elif "value" in _table(salt):
            yield dotted(*path, "chloride", "value"), _lognormal(0.30)
    yield "corrosion.threshold", _lognormal(0.20)
    if "cover" in _table(data, "section"):
        yield "section.cover", _lognormal(0.08)


def _fib(data: Mapping[str, Any], mixed: list[str]) -> Entries:
    """Bounds and standard deviations belong to fib's own means, so a key given anew has none."""
    for name in mixed:
        key, material = dotted("materials", name, "chloride"), _table(data, "materials", name)
        law, binder = _table(material, "chloride"), _table(material, "mix").get("binder")
        yield f"{key}.diffusivity", {"distribution": "normal", "cov": 0.2}
        if binder is None:
            continue
        if isinstance(law.get("ageing_exponent"), Marked):
            yield f"{key}.ageing_exponent", {"distribution": "beta", "sd": FIB_AGEING[binder][1]}
        if isinstance(law.get("activation_energy"), Marked) and "like" not in material:
            spread = f"{700 * GAS_CONSTANT:.8g} J/mol"
            yield f"{key}.activation_energy", {"distribution": "normal", "sd": spread}
    threshold = _table(data, "corrosion").get("threshold")
    if isinstance(threshold, Marked) and threshold.source == FIB:
        bounds = {"lower": "0.2 % cement", "upper": "2 % cement"}
        yield "corrosion.threshold", {"distribution": "beta", "sd": "0.15 % cement"} | bounds
    if isinstance(_table(data, "exposure").get("convection"), Marked):
        bounds = {"lower": "0 mm", "upper": "50 mm"}
        yield "exposure.convection", {"distribution": "beta", "sd": "5.6 mm"} | bounds
