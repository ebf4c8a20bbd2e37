"""The despeckle program."""

import os
import signal
import sys

from . import _core


def main() -> int:
    # Python would hold Ctrl-C back until the work is done, and ignore a pipe that has closed.
    for number in signal.Signals:
        if number.name == "SIGPIPE" or signal.getsignal(number) is signal.default_int_handler:
            signal.signal(number, signal.SIG_DFL)
    try:
        return _core.run_program(list(map(os.fsencode, sys.argv[1:])))
    except _core.DespeckleError as error:
        print(f"despeckle: {error}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
