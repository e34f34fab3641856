"""The laws of a concrete extended to any h and C, since Newton's iterates leave their range."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from chlorfem.laws.concrete import Concrete, Flux
from chlorfem.laws.ops import Value, maximum, minimum, where

DRY = 1e-3
# Laws may have an infinite slope at h = 1 and at C = 0, so their arguments stop just short.
WET = 1 - 1e-7
TRACE = 1e-8
_ROOM = 293.0  # K, at which the ends of a law are examined


def extended(concrete: Concrete) -> Concrete:
    """The same within range. Beyond it, coefficients are constant and storage is linear."""
    moisture, chloride = concrete.moisture, concrete.chloride
    factor = chloride.concentration_factor
    return replace(
        concrete,
        moisture=replace(
            moisture,
            water=_extended_water(moisture.water),
            flux=moisture.flux and _clamped_flux(moisture.flux),
            vapour=moisture.vapour and _clamped_flux(moisture.vapour),
        ),
        chloride=replace(
            chloride,
            diffusivity=lambda h, T, w: chloride.diffusivity(_clamp(h, 1.0), T, w),
            bound=_extended_bound(chloride.bound),
            concentration_factor=factor
            and (lambda free, water: factor(maximum(free, TRACE), water)),
        ),
    )


def _clamp(humidity: Value, top: float) -> Value:
    """`humidity` between DRY and `top`: the very same object, if it is known to be there."""
    if isinstance(humidity, float):
        return humidity if DRY <= humidity <= top else min(max(humidity, DRY), top)
    if isinstance(humidity, np.ndarray):
        inside = humidity.min(initial=top) >= DRY and humidity.max(initial=DRY) <= top
        return humidity if inside else humidity.clip(DRY, top)
    return minimum(maximum(humidity, DRY), top)


def _extended_water(water: Callable[[Value, Value], Value]) -> Callable[[Value, Value], Value]:
    span = 0.01
    dry_slope = float(water(DRY + span, _ROOM) - water(DRY, _ROOM)) / span
    wet_slope = float(water(WET, _ROOM) - water(WET - span, _ROOM)) / span

    def extension(humidity: Value, temperature: Value) -> Value:
        inside = _clamp(humidity, WET)
        if inside is humidity:
            return water(humidity, temperature)
        slope = where(humidity > 0.5, wet_slope, dry_slope)
        return water(inside, temperature) + slope * (humidity - inside)

    return extension


def _clamped_flux(flux: Flux) -> Flux:
    # A law that is flat to rounding near h = 1 can have 0/0 for its slope there, so the clamp
    # stands as far back as leaves the conductivity as it is.
    wettest = flux(WET, _ROOM)[0]
    tops = (1 - 10.0**-power for power in range(3, 7))
    top = next((h for h in tops if abs(flux(h, _ROOM)[0] - wettest) <= 1e-5 * wettest), WET)
    return lambda humidity, temperature: flux(_clamp(humidity, top), temperature)


def _extended_bound(bound: Callable[[Value], Value]) -> Callable[[Value], Value]:
    slope = float(bound(TRACE) - bound(0.0)) / TRACE

    def extension(free: Value) -> Value:
        inside = np.maximum(free, 0.0) if isinstance(free, np.ndarray) else maximum(free, 0.0)
        return bound(inside) + slope * (free - inside)

    return extension
