"""From a command's name to its module, and from its result to an exit status."""

import importlib
import signal
import sys
from concurrent.futures import BrokenExecutor

from .._library import Error
from .console import say

_COMMANDS = ("plot", "lep", "tune")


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
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except (Error, OSError, BrokenExecutor) as error:
        say(f"error: {error}")
        return error.status if isinstance(error, Error) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
