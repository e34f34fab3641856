"""The two coastal typical years that pvlib ships."""

from functools import cache
from pathlib import Path

from chlorfem.constants import HOUR, ZERO_CELSIUS
from chlorfem.exposure.climate import RecordedClimate


@cache
def read_sample(name: str) -> RecordedClimate:
    import pvlib

    folder = Path(pvlib.__file__).parent / "data"
    if name == "sample:miami":
        table, _ = pvlib.iotools.read_tmy2(str(folder / "12839.tm2"))
        celsius, percent = table["DryBulb"] / 10, table["RHum"]
    else:
        table, _ = pvlib.iotools.read_tmy3(str(folder / "703165TY.csv"))
        celsius, percent = table["temp_air"], table["relative_humidity"]
    return RecordedClimate(
        celsius.to_numpy(float) + ZERO_CELSIUS, percent.to_numpy(float) / 100, HOUR
    )
