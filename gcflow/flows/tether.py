"""`python -m gcflow.flows.tether MODULE ...` runs a module until standard input closes.

The parent holds the other end, so neither this process nor its own children outlive a parent that was killed.
"""

import os
import runpy
import signal
import sys
import threading


def announce(line: str) -> None:
    """The one line that the parent waits for. All later output goes to the log."""
    print(line, flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())


def _end_with_parent(pipe: int) -> None:
    while os.read(pipe, 1):
        pass
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


def main() -> None:
    threading.Thread(target=_end_with_parent, args=[os.dup(0)], daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    main()
