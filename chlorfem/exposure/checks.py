"""Warnings and errors for an exposure that does not suit the laws of the case."""

from collections.abc import Collection, Iterator

import numpy as np

from chlorfem.case import Case
from chlorfem.case.units import TEMPERATURE
from chlorfem.constants import DAY, HOUR, YEAR
from chlorfem.errors import InputError
from chlorfem.exposure.climate import Climate, MonthlyClimate, RecordedClimate
from chlorfem.exposure.weather import Weather, load_weather

_FINE_ENOUGH = 3 * HOUR
_LONG_RECORD = 10 * YEAR


def is_ambient(case: Case) -> bool:
    return case.materials[case.section.material].moisture.law == "ambient"


def weather_warnings(case: Case, air: Weather) -> Iterator[str]:
    exposure = case.exposure
    if not is_ambient(case) and exposure.humidity != 1:
        yield from _averaged(case, air)
    if exposure.weather is not None:
        record = load_weather(exposure.weather, exposure.humidity is None).climate
        assert isinstance(record, MonthlyClimate | RecordedClimate)
        if _LONG_RECORD <= record.period < case.life - YEAR / 2:
            yield (
                f"The weather record is repeated after {record.period / YEAR:.0f} years, so any "
                "warming trend in it also starts again."
            )


def _averaged(case: Case, air: Weather) -> Iterator[str]:
    spacing = air.spacing if case.exposure.humidity is None else None
    if spacing is not None and spacing <= _FINE_ENOUGH:
        return
    law = case.materials[case.section.material].moisture.law
    harm = "can greatly overestimate the service life"
    if isinstance(case.exposure.humidity, float):
        what, harm = "a steady humidity", f"{harm} if it is a mean of outdoor air"
    elif spacing is None or spacing > 27 * DAY:
        what = "monthly or seasonal values"
    elif spacing >= DAY:
        what = "daily readings"
    else:
        what, harm = (
            f"readings {spacing / HOUR:.3g} hours apart",
            "may overestimate the service life",
        )
    yield (
        f'The "{law}" moisture law is driven by {what}, which {harm}: concrete wets faster than '
        "it dries, so the daily cycle of humidity keeps it wetter than the mean. Use hourly "
        "weather."
    )


def wet_warnings(case: Case, kinds: Collection[str], air: Climate) -> Iterator[str]:
    """For a member with faces under water, whose inside may still follow the air."""
    if not is_ambient(case):
        return
    saturated = air.air(np.linspace(0, case.life, 100))[1].min() == 1
    for name in case.used_materials:
        used = case.materials[name]
        if not saturated and (used.chloride.critical_humidity or used.moisture.isotherm):
            raise InputError(
                'cannot be "ambient" with tidal faces, or with only some faces in one sea: the '
                "concrete would be as dry as the air even under water, and the service life would "
                "be far too long. Use a law with moisture transport, or set exposure.humidity = 1 "
                "for saturated concrete.",
                f"materials.{name}.moisture.law",
            )
    if "tidal" in kinds:
        yield (
            'Under the "ambient" law no water moves, so a tide only switches the surface chloride '
            "on and off."
        )


def check_range(climate: Climate, life: float) -> None:
    """Refuse weather that waves, a trend or noise take beyond what the laws are meant for."""
    for extreme in climate.temperature_range(life):
        if not TEMPERATURE.lowest - 20 <= extreme <= TEMPERATURE.highest:
            raise InputError(
                f"takes the temperature to {TEMPERATURE.show(extreme)} within the analysis "
                "period. Check its trend and amplitudes.",
                "exposure",
            )
