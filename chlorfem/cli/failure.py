"""How every command ends when something goes wrong, on one rank or many."""

import io
import sys
import traceback
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import NoReturn

from chlorfem import runtime
from chlorfem.errors import ChlorfemError, InputError
from chlorfem.report.text import printable

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


@contextmanager
def handled() -> Iterator[None]:
    """Turn errors into a message and an exit status. Only rank 0 prints."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    with ExitStack() as quiet:
        try:
            if runtime.rank() != 0:
                quiet.enter_context(redirect_stdout(io.StringIO()))
                quiet.enter_context(redirect_stderr(io.StringIO()))
            yield
        except ChlorfemError as error:  # raised on every rank alike
            print(f"Error: {printable(error)}", file=sys.stderr, flush=True)
            sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)
        except MemoryError:
            quiet.close()
            _abort(
                "Error: out of memory. Lower `refinement`, or use a machine with more memory.",
                FAILED,
            )
        except (KeyboardInterrupt, SystemExit) as stop:
            if isinstance(stop, SystemExit) and stop.code != INTERRUPTED:
                raise
            _abort("Interrupted.", INTERRUPTED)
        except Exception as error:
            if _from_interrupt(error):
                _abort("Interrupted.", INTERRUPTED)
            quiet.close()
            _abort(f"{traceback.format_exc()}\nThis is a fault in chlorfem.", FAILED)


def _from_interrupt(error: BaseException | None) -> bool:
    """Compiled code, and an import cut short, wrap Ctrl-C in errors of their own."""
    return error is not None and (
        isinstance(error, KeyboardInterrupt)
        or _from_interrupt(error.__cause__ or error.__context__)
    )


def _abort(message: str, status: int) -> NoReturn:
    """End every rank, since the others may be waiting for this one."""
    print(message, file=sys.stderr, flush=True)
    world = runtime.world()
    if world is not None and world.size > 1:
        world.Abort(status)
    sys.exit(status)
