"""Repair plans, their life-cycle cost, CO2 and waste, and the choice among them.

`planning` answers a `plan_request` by a `schedule_search` over `trials`, and finds the
`least_cover`. `life_cycle` costs a plan from its `repair_quantities`, with `discounting`.
`comparison` and `ranking` choose among plans. `assessment` follows inspections and repair rules
instead of a fixed schedule.
"""
