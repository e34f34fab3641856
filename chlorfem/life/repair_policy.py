"""The repair policy: when repairs are made, and with which material."""

import math
from dataclasses import dataclass

from chlorfem.case import Case
from chlorfem.case.checks.observations import present


@dataclass(frozen=True)
class Policy:
    """Repairs at `times`, or else whenever the `trigger` happens."""

    times: tuple[float, ...] = ()
    trigger: str | None = None  # "initiation", "cracking" or "loss"
    materials: tuple[str, ...] = ()
    loss: float | None = None  # the share of a bar's area, for that trigger
    earliest: float = 0.0  # a trigger before this time is acted on only then

    @property
    def corrective(self) -> bool:
        return self.trigger is not None

    def material(self, number: int) -> str:
        """The material of a repair, counted from zero."""
        return self.materials[min(number, len(self.materials) - 1)]


def policy_of(case: Case) -> Policy:
    """The policy that a case asks for. All repairs come before the end of the analysis period."""
    repair = case.repair
    if repair is None:
        return Policy()
    if repair.every:
        times = tuple(repair.every * n for n in range(1, math.ceil(case.life / repair.every)))
    else:
        times = repair.when if isinstance(repair.when, tuple) else ()
    in_period = tuple(time for time in times if time < case.life * (1 - 1e-12))
    trigger = repair.when if isinstance(repair.when, str) else None
    loss = repair.loss if trigger == "loss" else None
    return Policy(
        in_period, trigger, case.repair_materials, loss, present(case) if trigger else 0.0
    )
