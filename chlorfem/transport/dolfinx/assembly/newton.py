"""Newton's method for one step, with a Jacobian that is kept for as long as it serves."""

import math
from collections.abc import Callable

import numpy as np

from chlorfem.arrays import Floats
from chlorfem.transport.dolfinx.assembly.equations import Equations

_ITERATIONS = 100
_RESOLVED = 1e-8  # of the largest correction: no tolerance need be tighter
_SLOW = 0.1  # a correction this large against the last one calls for a new Jacobian
_SLOW_IN_SHORT_STEPS = 0.3
_APPROACH, _AT_ZERO = 0.99, 1e-20  # the share of the way to zero; of the highest value


class Newton:
    """All ranks take the same decisions. No iteration moves a node by more than `stride`.

    Attributes:
        residual: That of the values that it ended on.
    """

    def __init__(self, equations: Equations, stride: float = math.inf, wary: bool = False) -> None:
        """If `wary`, an unknown that enters nonlinearly comes to zero in several iterations.

        A root or a saturating rate has a kink or a pole just past zero, which it must not leap.
        """
        self._wary = [row for row, curved in enumerate(equations.lumped.curved) if curved and wary]
        self.equations, self._stride = equations, stride
        self._largest = equations.domain.largest
        self._built_for: tuple[float, list[float]] | None = None

    def solve(
        self,
        tolerance: float,
        settled: Callable[[], bool] = lambda: True,
        field_tolerance: float = 0.0,
    ) -> bool:
        """Iterate until `settled()`, and no correction of the first unknown is over `tolerance`.

        That of a field is at most `field_tolerance` times the field's greatest size.
        """
        self._keep_jacobian(_SLOW)
        last = math.inf
        for _ in range(_ITERATIONS):
            self.residual = self.equations.residual()
            size = self._correct(tolerance, field_tolerance) if self._built_for else math.inf
            if size <= 1 and settled():
                return True
            if size >= _SLOW * last:
                size = self._correct(tolerance, field_tolerance) if self._linearise() else math.inf
                if size <= 1 and settled():
                    return True
            if size == math.inf:
                break
            self._apply()
            if size > _SLOW * last:
                self.forget()
            wider = max(tolerance, _RESOLVED * min(self._first_size, self._stride))
            last, tolerance = (size if wider == tolerance else self._first_size / wider), wider
        self.forget()
        return False

    def solve_short_step(self, allowed: Floats) -> bool:
        """Iterate at least once, and until no node's residual is over what is `allowed`.

        This is for steps so short that each node can take its residual into the next one.
        """
        self._keep_jacobian(_SLOW)
        last = math.inf
        for iteration in range(_ITERATIONS):
            self.residual = self.equations.residual()
            error = self._largest(self.residual / allowed)
            if iteration and error <= 1:
                return True
            stale = iteration > 1 or error > _SLOW_IN_SHORT_STEPS * last or not self._built_for
            if error == math.inf or (stale and not self._linearise()):
                break
            self._correction = self.equations.solver.solve(self.residual)
            self._apply()
            last = error
        self.forget()
        return False

    def solve_linear(self) -> bool:
        """One correction, which is exact if the equations are linear and the solver is direct."""
        self._keep_jacobian(1e-9)
        self.residual = self.equations.residual()
        if not (self._built_for or self._linearise()):
            return False
        self._correction = self.equations.solver.solve(self.residual)
        self.polish()
        return self._largest(self._correction) < math.inf

    def polish(self) -> None:
        """Apply the correction that `solve` found small enough. `residual` does not follow it."""
        self._apply()
        self.equations.share()

    def forget(self) -> None:
        """Make a new Jacobian when one is next needed."""
        self._built_for = None

    def _keep_jacobian(self, change: float) -> None:
        """Unless the surface has switched, or the step has changed by more than this share."""
        built, equations = self._built_for, self.equations
        if built and (
            built[1] != equations.surface.coefficients or abs(equations.tau / built[0] - 1) > change
        ):
            self.forget()

    def _linearise(self) -> bool:
        equations = self.equations
        built = equations.linearise()
        self._built_for = (equations.tau, equations.surface.coefficients) if built else None
        return built

    def _correct(self, tolerance: float, field_tolerance: float) -> float:
        """Find the correction, and give its size over the tolerance."""
        self._correction = correction = self.equations.solver.solve(self.residual)
        self._first_size = self._largest(correction[0])
        size = self._first_size / tolerance
        for row in range(1, len(correction)):
            if (moved := self._largest(correction[row])) == math.inf:
                return moved
            if moved:
                scale = max(self._largest(self.equations.values[row]), moved)
                size = max(size, moved / scale / field_tolerance)
        return size

    def _apply(self) -> None:
        correction, stride = self._correction, self._stride
        for row in self._wary:
            values = self.equations.values[row]
            positive = values > _AT_ZERO * self._largest(values)
            np.minimum(correction[row], _APPROACH * values, out=correction[row], where=positive)
        self.equations.values -= (
            correction if stride == math.inf else correction.clip(-stride, stride)
        )
