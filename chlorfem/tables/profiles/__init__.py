"""Chloride profiles as laboratories save them."""

from chlorfem.tables.profiles.headers import DEPTH_UNITS
from chlorfem.tables.profiles.load import read_profiles
from chlorfem.tables.profiles.profile import Profile, Profiles

__all__ = ["DEPTH_UNITS", "Profile", "Profiles", "read_profiles"]
