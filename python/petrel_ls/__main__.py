"""`python -m petrel_ls` runs the binary."""

import os
import signal
import subprocess
import sys

from . import find_petrel_bin


def main() -> None:
    try:
        command = [find_petrel_bin(), *sys.argv[1:]]
    except FileNotFoundError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    if sys.platform == "win32":
        # Windows cannot replace a process. Ctrl+C reaches the binary too, and its status is the one to give.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
