"""python -m benchmarks [PART ...]: print the tables of docs/performance.md."""

import sys

from benchmarks import against_peers, node_placing, scaling

PARTS = {
    "peers": against_peers.main,
    "defaults": scaling.defaults,
    "control": scaling.control,
    "engines": scaling.engines,
    "ranks": scaling.ranks,
    "growth": scaling.growth,
}
LONG = {"memory": scaling.memory, "nodes": node_placing.main}  # only on request

if unknown := set(sys.argv[1:]) - {*PARTS, *LONG}:
    sys.exit(f"No such part: {', '.join(unknown)}. Choose from {', '.join(PARTS | LONG)}.")
for name in sys.argv[1:] or PARTS:
    (PARTS | LONG)[name]()
