"""python -m benchmarks [PART ...]: print the tables of docs/performance.md."""

import sys

from benchmarks import against_peers, scaling

PARTS = {
    "peers": against_peers.main,
    "defaults": scaling.defaults,
    "ranks": scaling.ranks,
    "growth": scaling.growth,
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"No such part: {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
for name in sys.argv[1:] or PARTS:
    PARTS[name]()
