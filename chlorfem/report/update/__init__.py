"""What observations add to the results of `sample` and `plan`."""
