"""Parameters from measurements: the error-function fit of cores, and Bayesian updating."""
