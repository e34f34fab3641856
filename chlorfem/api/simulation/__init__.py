"""`Simulation`, which a script steps through time.

`interface` is the class, and `arguments` reads what its methods are given. `field_values` gives the
fields by name, and `dolfinx_view` gives them as DOLFINx objects. `controlled_runs` makes its
results under error control. `state_file` holds a saved state, and `identity` says which case it
fits.
"""
