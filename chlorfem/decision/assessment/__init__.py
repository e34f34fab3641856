"""Performance-based assessment in stages, joined by convolution (Flint et al. 2014).

`exposure` is the first stage. `simulations` runs the second, with the `damage` and `maintenance` of
each sample, and `histories` groups its results. `impact_sums`, `normal_scores` and `conditional`
give the impacts of each history. `convolution` joins the stages, `monte_carlo` checks the result,
and `reuse` decides whether saved simulations still apply.
"""
