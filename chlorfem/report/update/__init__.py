"""What observations add to `sample` and `plan`: the posterior and the remaining service life."""
