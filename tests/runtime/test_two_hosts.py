"""`sample` on two hosts that share the installation, but no temporary folder and no home."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from small_models import needs_dolfinx
from uncertain_cases import SLAB

import chlorfem

HYDRA = shutil.which("mpiexec.hydra", path=Path(sys.executable).parent)
PATH = f"{os.environ['PATH']}:/usr/sbin:/sbin"
ISOLATED = [
    "unshare",
    *(["--map-root-user"] if os.geteuid() else []),
    *("--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"),
]
SHORT = {"life": "16 year"}
SIZES = {"compiled": 200, "dolfinx": 6}
STUDIES = f"""
import json, socket, sys
from pathlib import Path
import chlorfem
from chlorfem.uncertainty.parallel import ranks

solve, given = ranks.evaluate_batch, []
ranks.evaluate_batch = lambda evaluate, indices: given.extend(indices) or solve(evaluate, indices)
seen = {{"host": socket.gethostname()}}
for engine, n in {SIZES}.items():
    results = chlorfem.sample(sys.argv[1], {SHORT}, n=n, engine=engine, out=f"/tmp/{{engine}}")
    seen[engine] = {{"given": len(given), "answer": results.summary["answer"]}}
    given.clear()
Path("/tmp/seen.json").write_text(json.dumps(seen))
"""

pytestmark = needs_dolfinx


@pytest.fixture(scope="module")
def hosts(tmp_path_factory):
    """The /tmp of each host, after both studies."""
    if HYDRA is None:
        pytest.skip("needs the mpiexec of MPICH")
    if not all(shutil.which(name, path=PATH) for name in ("ip", "unshare", "nsenter")):
        pytest.skip("needs iproute2 and util-linux")
    rights = "mount -t sysfs none /sys && ip link add cable type veth peer name end"
    trial = subprocess.run(
        [*ISOLATED, "sh", "-c", rights], env={"PATH": PATH}, capture_output=True, text=True
    )
    if trial.returncode:
        pytest.skip(f"has no right to make network and mount namespaces: {trial.stderr.strip()}")
    folder = tmp_path_factory.mktemp("hosts")
    shared = (SLAB.parents[1], Path(chlorfem.__file__).parent, sys.prefix, sys.base_prefix)
    own = {"HOME": "/tmp", "TMPDIR": "/tmp", "XDG_CACHE_HOME": "/tmp/cache"}
    layout = {"PATH": PATH, "HOSTS": str(folder), "SHARED": "\n".join(map(str, shared))}
    script = Path(__file__).with_name("two_hosts.sh")
    subprocess.run(
        [*ISOLATED, "sh", script, "start", HYDRA, sys.executable, "-c", STUDIES, SLAB],
        env=os.environ | own | layout,
        stdin=subprocess.DEVNULL,
        check=True,
        timeout=900,
    )
    return folder / "north", folder / "south"


def test_two_hosts_give_the_serial_numbers_on_both_engines(hosts):
    north, south = (json.loads((host / "seen.json").read_text()) for host in hosts)
    assert (north["host"], south["host"]) == ("north", "south")
    for engine, n in SIZES.items():
        serial = chlorfem.sample(SLAB, SHORT, n=n, engine=engine, workers=1)
        saved = chlorfem.open_results(hosts[0] / engine)
        assert saved.summary["engine"] == engine
        assert saved.data.equals(serial.data)
        assert north[engine]["answer"] == south[engine]["answer"] == serial.summary["answer"]
        assert 0 < south[engine]["given"] < n
        assert not (hosts[1] / engine).exists()
    assert all(list((host / "cache").rglob("*.so")) for host in hosts)
