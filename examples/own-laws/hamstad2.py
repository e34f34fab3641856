"""The material of HAMSTAD benchmark 2: a constant moisture diffusivity."""

from chlorfem.laws.ops import log


def water(h, T):
    return 0.116 / (1 - log(h) / 0.118) ** 0.869


def flux(h, T, diffusivity):
    """The flux −diffusivity × grad w, written as −K_h grad h − K_T grad T."""
    slope = water(h, T) * 0.869 / (h * (0.118 - log(h)))
    return diffusivity * slope, 0.0
