"""Where in a time step chloride reaches a limit."""


def crossing(past: float | None, now: float, after: float, limit: float, back: float) -> float:
    """The share of a step at which C/C_crit reaches `limit`, by a parabola if `past` is known.

    `past` is its value `back` steps of this length ago.
    """
    rise = after - now
    share = (limit - now) / rise
    if past is None:
        return share
    bend = (rise - (now - past) / back) / (1 + back)
    return share + bend * share * (1 - share) / rise if abs(bend) < rise / 2 else share
