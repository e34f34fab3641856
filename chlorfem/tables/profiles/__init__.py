"""Chloride profiles as laboratories save them."""

from chlorfem.tables.profiles.load import read_profiles
from chlorfem.tables.profiles.profile import Profile, Profiles
from chlorfem.tables.profiles.units import DEPTH_UNITS

__all__ = ["DEPTH_UNITS", "Profile", "Profiles", "read_profiles"]
