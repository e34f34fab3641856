"""Storing and replaying the cycle of heat and moisture, in the compiled loops."""

from chlorfem.transport import cycle as shared
from chlorfem.transport.compiled.jit import kernel
from chlorfem.transport.compiled.state import NEW, NOW, System
from chlorfem.transport.cycle import Cycle

settled, _recording = kernel(shared.settled), kernel(shared.recording)
_meet, _judge, _rows_at = kernel(shared.meet), kernel(shared.judge), kernel(shared.rows_at)


@kernel
def remember(s: System, cycle: Cycle, time: float) -> None:
    """Compare the NOW fields with those of a period ago, and store them."""
    row = _meet(cycle, time)
    if row < 0:
        return
    stored, recording = cycle.fields[row], _recording(cycle)
    warmer = wetter = 0.0
    for i in range(stored.shape[1]):
        temperature, humidity = s.state.temperature[NOW, i], s.state.humidity[NOW, i]
        warmer = max(warmer, abs(temperature - stored[0, i]))
        wetter = max(wetter, abs(humidity - stored[1, i]))
        if recording:
            stored[0, i], stored[1, i] = temperature, humidity
    _judge(cycle, warmer, wetter, s.tolerance)


@kernel
def recall(s: System, cycle: Cycle, time: float) -> None:
    """Set the NEW fields to those of the cycle at `time`."""
    before, after, share = _rows_at(cycle, time)
    for i in range(before.shape[1]):
        s.state.temperature[NEW, i] = before[0, i] + share * (after[0, i] - before[0, i])
        s.state.humidity[NEW, i] = before[1, i] + share * (after[1, i] - before[1, i])
