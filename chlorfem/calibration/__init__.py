"""Parameters from measurements: the error-function fit of cores, and Bayesian updating.

The fit: `profile_fit` and `fit_intervals` fit one chloride profile, and `core_fits` all those of a
file. `ageing` combines them into one concrete, and `fitted_case` writes that into a case.

The update: `posterior` combines a `prior` with the `likelihood` of the model's `prediction`, by
`mcmc` on a `surrogate`. `remaining_life` gives the remaining service life, and `spatial_scatter`
tests whether the observations come from one location.
"""
