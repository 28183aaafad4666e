"""A job's side of the warm start: `handover.py PYTHON SCRIPT` has the server of `warm.py` run the script.

It starts without site-packages, so it must import nothing from them.
"""

import marshal
import os
import socket
import sys

# Holds the server's socket, where a command has started one.
ADDRESS = "DAMAGEPATH_WARM_START"
ACCEPTED = b"accepted"


class Request:
    """No dataclass, since importing those would take as long as all else that is done here."""

    def __init__(self, command: list[str], folder: str, environment: dict[str, str]) -> None:
        self.command, self.folder, self.environment = command, folder, environment

    def encode(self) -> bytes:
        return marshal.dumps((self.command, self.folder, self.environment))

    @classmethod
    def decode(cls, message: bytes) -> "Request":
        return cls(*marshal.loads(message))


def hand_over(command: list[str]) -> int | None:
    """The exit code. None if no worker on this host takes the command, so that the job must run it itself."""
    request = Request(command, os.path.realpath(os.curdir), dict(os.environ))
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as server:
        try:
            server.connect(os.environ.get(ADDRESS, ""))
            socket.send_fds(server, [request.encode()], [1, 2])
            if server.recv(16) != ACCEPTED:
                return None
        except OSError:
            return None
        # No reply means that the worker was killed.
        return int(server.recv(16) or 1)


if __name__ == "__main__":
    if (code := hand_over(sys.argv[1:])) is None:
        os.execvp(sys.argv[1], sys.argv[1:])
    sys.exit(code)
