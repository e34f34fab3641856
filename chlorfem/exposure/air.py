"""From the keys of [exposure] to the climate of the air and of the sea."""

from dataclasses import replace

import numpy as np

from chlorfem.case.schema.exposure import Exposure
from chlorfem.case.schema.exposure.climate_change import SCENARIOS, ClimateChange
from chlorfem.case.schema.exposure.seasons import Harmonic, Monthly, Seasonal
from chlorfem.constants import YEAR
from chlorfem.errors import InputError
from chlorfem.exposure.climate import Climate, ConstantClimate, MonthlyClimate, RecordedClimate
from chlorfem.exposure.noise import CorrelatedNoise, YearlyNoise
from chlorfem.exposure.signals import HalfWaves, Months, Signal, Steady, Trend, Waves, flint_warming
from chlorfem.exposure.superposition import LayeredClimate
from chlorfem.exposure.weather import Weather, load_weather

Form = float | Monthly | Seasonal | Harmonic

_NOTHING = ConstantClimate(0.0, 0.0)


def is_random(exposure: Exposure) -> bool:
    """Whether the weather has random noise, and so depends on `exposure.seed`.

    Args:
        exposure: The [exposure] table of a case, `case.exposure`.
    """
    return exposure.noise is not None and bool(
        exposure.noise.temperature or exposure.noise.humidity
    )


def build_air(exposure: Exposure) -> Weather:
    """The weather of the air, with its trend and noise."""
    change = exposure.climate_change
    if exposure.weather is not None:
        weather = _recorded(exposure)
    else:
        assert exposure.temperature is not None and exposure.humidity is not None
        weather = Weather(_modelled(exposure.temperature, exposure.humidity, change))
    if change is None and exposure.noise is None:
        return weather
    warmer, wetter = _trends(change)
    noises = _noises(exposure, weather)
    climate = LayeredClimate(weather.climate, warmer + noises[0], wetter + noises[1])
    return replace(weather, climate=climate, notes=weather.notes + _unused_low_share(exposure))


def build_sea(temperature: Form, change: ClimateChange | None, year: float) -> Climate:
    """Saturation at the sea's temperature, which warms with the air."""
    warmer, _ = _trends(change)
    if isinstance(temperature, float) and not warmer:
        return ConstantClimate(temperature, 1.0)
    return LayeredClimate(
        ConstantClimate(0.0, 1.0), (_signal(temperature, change, year), *warmer), ()
    )


def _signal(form: Form, change: ClimateChange | None, year: float) -> Signal:
    if isinstance(form, Monthly):
        return Months(year, form.monthly)
    if isinstance(form, Harmonic):
        return Waves(year, form.mean, form.amplitudes, form.phases)
    if not isinstance(form, Seasonal):
        return Steady(form)
    share, growth = form.low_share, 0.0
    if change and change.over:
        growth = change.low_share * YEAR / change.over
    elif change:
        share += change.low_share
    return HalfWaves(year, form.min, form.max, (form.high_from - 1) / 12, share, growth)


def _modelled(temperature: Form, humidity: Form, change: ClimateChange | None) -> Climate:
    if isinstance(temperature, float) and isinstance(humidity, float):
        return ConstantClimate(temperature, humidity)
    if isinstance(temperature, float | Monthly) and isinstance(humidity, float | Monthly):
        months = [np.full(12, getattr(form, "monthly", form)) for form in (temperature, humidity)]
        return MonthlyClimate(months[0], months[1])
    return LayeredClimate(
        _NOTHING, (_signal(temperature, change, YEAR),), (_signal(humidity, change, YEAR),)
    )


def _recorded(exposure: Exposure) -> Weather:
    assert exposure.weather is not None
    weather = load_weather(exposure.weather, with_humidity=exposure.humidity is None)
    if exposure.humidity is None:
        return weather
    record = weather.climate
    assert isinstance(record, MonthlyClimate | RecordedClimate)
    base = replace(record, humidity=np.zeros(len(record.temperature)))
    humidity = _signal(exposure.humidity, exposure.climate_change, weather.year)
    warning = (
        "The humidity is taken from exposure.humidity. Any humidity in the weather file is not "
        "used."
    )
    climate = LayeredClimate(base, (), (humidity,))
    return replace(weather, climate=climate, warnings=(*weather.warnings, warning))


def _trends(change: ClimateChange | None) -> tuple[tuple[Signal, ...], tuple[Signal, ...]]:
    if change is None:
        return (), ()

    def linear(rise: float) -> tuple[Signal, ...]:
        return (Trend(rise * YEAR / change.over) if change.over else Steady(rise),) if rise else ()

    if change.start_year is not None:
        return (flint_warming(change.warming, change.start_year),), linear(change.humidity)
    return linear(change.warming), linear(change.humidity)


def _noises(exposure: Exposure, weather: Weather) -> list[tuple[Signal, ...]]:
    noise, seed = exposure.noise, exposure.seed or 0
    if noise is None:
        return [(), ()]
    hourly = weather.year != YEAR
    signals = [
        YearlyNoise(deviation, seed, stream, weather.year)
        if noise.law == "yearly"
        else CorrelatedNoise(deviation, seed, stream, weather.year, noise.correlation, hourly)
        for stream, deviation in enumerate((noise.temperature, noise.humidity))
    ]
    return [(signal,) if signal.deviation else () for signal in signals]


def _unused_low_share(exposure: Exposure) -> tuple[str, ...]:
    """Refuse, or for a scenario remark on, a change of season length that has no seasons."""
    change = exposure.climate_change
    forms = (exposure.temperature, exposure.humidity, exposure.sea_temperature)
    if not change or not change.low_share or any(isinstance(form, Seasonal) for form in forms):
        return ()
    if change.low_share != SCENARIOS.get(change.scenario or "", {}).get("low_share"):
        raise InputError(
            "needs seasons given by min and max. Remove it.", "exposure.climate_change.low_share"
        )
    return (f'The seasons keep their length under "{change.scenario}": they have no min and max.',)
