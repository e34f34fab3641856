"""The version of chlorfem."""

__version__ = "0.1.0"
