"""The launcher that belongs to this Python, for the tests that start MPI ranks."""

import shutil
import sys
from pathlib import Path

MPIEXEC = shutil.which("mpiexec", path=Path(sys.executable).parent) or shutil.which("mpiexec")
