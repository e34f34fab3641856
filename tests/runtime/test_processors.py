"""The limits on processors, from control groups laid out as the kernel shows them, and Slurm."""

import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chlorfem.runtime import processors
from chlorfem.uncertainty.parallel import processes

V1 = "cgroup cgroup rw,cpu,cpuacct"
V2 = "cgroup2 cgroup2 rw,nsdelegate"


def quota(folder, groups, system, files, root="/"):
    mount = folder / "a mount"
    for name, text in files.items():
        (mount / name).parent.mkdir(parents=True, exist_ok=True)
        (mount / name).write_text(f"{text}\n")
    escaped = str(mount).replace(" ", r"\040")
    (folder / "cgroup").write_text(f"{groups}\n")
    (folder / "mountinfo").write_text(
        "22 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw\n"
        f"33 22 0:30 {root} {escaped} rw,relatime shared:9 - {system}\n"
    )
    return processors.cgroup_quota(folder)


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.lists(st.none() | st.integers(1000, 6_400_000), min_size=1, max_size=4), st.booleans())
def test_the_tightest_group_above_a_process_sets_its_quota(microseconds, version_2):
    files, group = {}, Path()
    for each in microseconds:
        group /= "job"
        if version_2:
            files[group / "cpu.max"] = f"{each or 'max'} 100000"
        else:
            files |= {group / "cpu.cfs_quota_us": each or -1, group / "cpu.cfs_period_us": 100000}
    layout = (f"0::/{group}", V2) if version_2 else (f"4:cpu,cpuacct:/{group}\n3:cpuset:/", V1)
    with tempfile.TemporaryDirectory() as folder:
        found = quota(Path(folder), *layout, files)
    assert found == min((each / 100000 for each in microseconds if each), default=None)


def test_a_container_that_is_shown_only_its_own_group_finds_its_quota(tmp_path):
    files = {"cpu.cfs_quota_us": 150000, "cpu.cfs_period_us": 50000}
    assert quota(tmp_path, "4:cpu,cpuacct:/docker/1f", V1, files, root="/docker/1f") == 3


def test_the_quota_of_another_group_does_not_count(tmp_path):
    files = {"other/cpu.max": "100000 100000", "job/cpu.max": "max 100000"}
    assert quota(tmp_path, "0::/job", V2, files) is None


@pytest.mark.parametrize("text", ["", "12", "a b", "100000 0", "1 2 3"])
def test_a_quota_that_cannot_be_read_is_no_limit(tmp_path, text):
    assert processors.cgroup_quota(tmp_path) is None
    assert quota(tmp_path, "0::/", V2, {"cpu.max": text}) is None


@pytest.mark.parametrize(
    ("variables", "cgroup", "expected"),
    [
        ({}, None, 32),
        ({}, 2.5, 3),
        ({}, 0.2, 1),
        ({"SLURM_CPUS_PER_TASK": 8, "SLURM_CPUS_ON_NODE": 16}, None, 8),
        ({"SLURM_CPUS_PER_TASK": 8}, 4, 4),
        ({"SLURM_CPUS_PER_TASK": 48}, None, 32),
        ({"SLURM_CPUS_PER_TASK": ""}, None, 32),
        ({"SLURM_NTASKS": 6, "SLURM_CPUS_ON_NODE": 6}, None, 6),
        ({"SLURM_STEP_NUM_TASKS": 1, "SLURM_CPUS_PER_TASK": 8}, None, 8),
        ({"SLURM_STEP_NUM_TASKS": 4, "SLURM_CPUS_ON_NODE": 4}, None, 1),
        ({"PMI_SIZE": 1}, None, 1),
    ],
)
def test_the_default_number_of_workers_is_the_least_limit(
    environment, monkeypatch, variables, cgroup, expected
):
    environment(**variables)
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(32)), raising=False)
    monkeypatch.setattr(processors, "cgroup_quota", lambda: cgroup)
    assert processes.usable_processors() == expected
