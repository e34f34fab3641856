"""Named sets of published values, which expand into ordinary keys before a case is validated.

A key that the user writes is never replaced. Each key that a preset fills keeps its source
(`filling`). The presets are in `mixes`, `site`, `unit_rates` and `distributions`, and
`derived_keys` updates them in a sample.
"""

from collections.abc import Mapping
from typing import Any

from chlorfem.case.overrides import inherit
from chlorfem.case.presets.distributions import with_scatter
from chlorfem.case.presets.filling import unmarked
from chlorfem.case.presets.mixes import with_mixes
from chlorfem.case.presets.site import with_site
from chlorfem.case.presets.unit_rates import with_rates


def expand(written: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """The keys to validate, and the source of each dotted key that a preset gave."""
    data = with_rates(with_site(dict(written)))
    if isinstance(data.get("materials"), dict):
        data["materials"] = inherit(with_mixes(data["materials"]))
    return unmarked(with_scatter(data, written))
