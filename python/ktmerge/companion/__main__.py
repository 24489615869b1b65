"""From a command's name to its module, and from its result to an exit status."""

import importlib
import signal
import sys
from concurrent.futures import BrokenExecutor

from .._library import Error
from .console import STOPPED, Stopped, say

_COMMANDS = ("hadronize", "plot", "lep", "tune")
_PIPE_CLOSED = 4


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] not in _COMMANDS:
        say(f"error: the companion's commands are {', '.join(_COMMANDS)}")
        return 2
    try:
        importlib.import_module(f"{__package__}.{arguments[0]}").main(arguments[1:])
    except ModuleNotFoundError as error:
        say(
            f"error: {arguments[0]} needs the Python package {error.name}. In ktmerge's source "
            f"folder, run\n    {sys.executable} -m pip install --only-binary :all: '.[lep]'"
        )
        return 1
    except (Stopped, KeyboardInterrupt) as stop:
        return 128 + (stop.signal if isinstance(stop, Stopped) else signal.SIGINT)
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except (Error, OSError, BrokenExecutor) as error:
        status = error.status if isinstance(error, Error) else 1
        if status in (STOPPED, _PIPE_CLOSED):
            return 128 + (signal.SIGTERM if status == STOPPED else signal.SIGPIPE)
        say(f"error: {error}")
        return status
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
