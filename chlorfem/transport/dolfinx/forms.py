"""The built-in equations,   ∂(storage)/∂t + div(flux) = source,   as terms like the user's.

Each function gives the term of one concrete, `part`, in the unknowns `u`. Their fluxes are
isotropic and do not read the position, so each is taken once on every edge of the mesh.
"""

from ufl import grad

from chlorfem.errors import InputError
from chlorfem.laws.concrete import Concrete
from chlorfem.physics import Term
from chlorfem.physics.unknowns import Unknowns


def heat(part: Concrete, u: Unknowns) -> Term:
    """ρc ∂T/∂t + div(−λ grad T + L vapour) = 0"""
    T, w, law, pores = u.temperature, u.water, part.heat, part.moisture
    if law is None:
        raise InputError(
            "has no heat table. Give it one, as the other concretes have.", f"materials.{part.name}"
        )
    flux = -law.conductivity(w, T) * grad(T)
    if pores.vapour is not None:
        flux += pores.latent_heat * u.flux_of(pores.vapour)
    return Term("heat", flux=flux, source=-law.capacity(w, T) * u.rate(T))


def moisture(part: Concrete, u: Unknowns) -> Term:
    """∂w/∂t + div q = 0"""
    return Term("moisture", storage=u.water, flux=u.water_flux)


def chloride(part: Concrete, u: Unknowns) -> Term:
    """∂(w C + Cb)/∂t + div(−w D grad C + κ q C) = 0"""
    w, C, D, q = u.water, u.free_chloride, u.diffusion_coefficient, u.water_flux
    flux = u.convection_diffusion(C, w * D, u.convection * q)
    return Term("chloride", storage=w * C + u.bound_chloride, flux=flux)
