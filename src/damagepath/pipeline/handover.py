"""A job's side of the warm start: `handover.py PYTHON SCRIPT` has the server of `warm.py` run the script.

It starts without site-packages, so it must import nothing from them.
"""

import os
import socket
import sys

# Holds the server's socket, where a command has started one.
ADDRESS = "DAMAGEPATH_WARM_START"
DECLINED = b"declined"


def hand_over(command: list[str]) -> int | None:
    """The exit code. None if no server on this host takes the command, so that the job must run it itself."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as server:
        try:
            server.connect(os.environ[ADDRESS])
        except OSError:
            return None
        words = [os.path.realpath(os.curdir), *command]
        socket.send_fds(server, [b"\0".join(map(os.fsencode, words))], [1, 2])
        reply = server.recv(16)
    # No reply means that the worker was killed.
    return None if reply == DECLINED else int(reply or 1)


if __name__ == "__main__":
    if (code := hand_over(sys.argv[1:])) is None:
        os.execvp(sys.argv[1], sys.argv[1:])
    sys.exit(code)
