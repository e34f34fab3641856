"""The time steps of both engines.

`bounds` chooses the steps to try, `step_size` computes their ends and BDF2 weights, and
`local_error` refuses those that are too long. `forcing` gives each its boundary values and ageing,
and `crossing` finds an event within one.
"""
