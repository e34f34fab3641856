"""Surface chloride that builds up under a sealer or a membrane, as in Life-365."""

import numpy as np

from chlorfem.case.schema.exposure.barrier import Barrier
from chlorfem.exposure.signals import Polyline

_PIECES = 12  # straight lines for the parabola of one application


def sheltered_build_up(value: float, build_up: float, barrier: Barrier, life: float) -> Polyline:
    """A rise to `value` at the rate value / build_up, less the share that the barrier stops."""
    starts = np.array(barrier.times(life))
    served = np.minimum(np.diff(starts, append=np.inf), barrier.lasts)
    ages = np.outer(served, np.arange(1, _PIECES + 1) / _PIECES)
    stopped = barrier.efficiency * ages * (1 - ages / (2 * barrier.lasts))
    before = np.append(0, stopped[:, -1].cumsum())
    last = starts[-1] + served[-1] + build_up
    times = np.column_stack([starts, starts[:, None] + ages]).ravel()
    bare = times - np.column_stack([before[:-1], before[:-1, None] + stopped]).ravel()
    times, bare = np.append(times, last), np.append(bare, last - before[-1])
    rising = (np.diff(times, prepend=-np.inf) > 1.0) & (bare < build_up)
    full = np.interp(build_up, bare, times)
    shares = np.append(bare[rising] / build_up, 1.0)
    return Polyline(np.append(times[rising], full), value * shares)
