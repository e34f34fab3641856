"""Terms and fields that you add to the transport equations, from your own script.

Every equation has the form   ∂(storage)/∂t + div(flux) = source.   A `Term` adds to one of these
three parts, and a `Field` adds an unknown with an equation of its own. Give them as `physics=` to
`Simulation`, `run`, `sample` or `plan`. They are solved on the `dolfinx` engine.
"""

from chlorfem.physics.terms import Exchange, Field, Inflow, Term

__all__ = ["Exchange", "Field", "Inflow", "Term"]
