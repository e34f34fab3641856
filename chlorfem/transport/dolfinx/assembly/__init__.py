"""From terms to a solved step.

`terms` gives each equation's expressions. Those at the nodes are `lumped`. Fluxes are `integrals`
along `edges`, which DOLFINx assembles at `sites` from the values in the `store`. `equations` sums
them into a residual and a Jacobian, `newton` solves, and `sweeps` settles equations in a loop.
"""
