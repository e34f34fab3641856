"""How many processors this process may keep busy."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from chlorfem.runtime import launchers


def processor_limits() -> dict[str, int]:
    """Each limit on the number of processors, under the name of what sets it."""
    limits = {"this machine": os.cpu_count() or 1}
    if hasattr(os, "sched_getaffinity"):
        limits["CPU affinity"] = len(os.sched_getaffinity(0))
    if quota := cgroup_quota():
        limits["the cgroup quota"] = math.ceil(quota)
    for name in ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"):
        if given := launchers.count(name):
            limits[name] = given
    task = (launch := launchers.launch()) and not launchers.in_interactive_shell(launch)
    if task and "SLURM_CPUS_PER_TASK" not in limits:
        limits["the launcher"] = 1  # whoever started the tasks chose how many work
    return limits


def usable_processors() -> int:
    """The least of the limits."""
    return min(processor_limits().values())


def cgroup_quota(process: Path = Path("/proc/self")) -> float | None:
    """The processors' worth of time that the tightest control group around a process allows."""
    try:
        return min(filter(None, map(_quota, _groups(process))), default=None)
    except (OSError, ValueError):
        return None


def _groups(process: Path) -> Iterator[Path]:
    """The folders of a process's groups and of those above them, in cgroup versions 1 and 2."""
    paths = {}
    for line in os.fsdecode((process / "cgroup").read_bytes()).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            paths["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in os.fsdecode((process / "mountinfo").read_bytes()).splitlines():
        mount, _, system = line.partition(" - ")
        kind, options = system.split(" ")[0], system.split(" ")[-1].split(",")
        if kind not in paths or (kind == "cgroup" and "cpu" not in options):
            continue
        root, folder = map(_unescaped, mount.split(" ")[3:5])
        # A container is often shown only its own group, as the top of the mount.
        inside = paths[kind].relative_to(root) if paths[kind].is_relative_to(root) else Path()
        yield from (Path(folder, each) for each in (inside, *inside.parents))


def _quota(group: Path) -> float | None:
    """Version 2 writes "max" for no limit, and version 1 writes -1."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join((group / name).read_text() for name in names).split())
            return quota / period if quota > 0 and period > 0 else None
    return None


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path)
