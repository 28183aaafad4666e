"""A job's side of the warm start: it has the server of `warm.py` run its script, and waits for the exit code."""

import json
import os
import socket
import sys
from pathlib import Path

# Holds the server's socket, where a command has started one.
ADDRESS = "DAMAGEPATH_WARM_START"


def hand_over(script: Path, timing: Path) -> int | None:
    """None if there is no server for this Python on this host, so that the job must do its own work."""
    if ADDRESS not in os.environ:
        return None
    request = {"python": sys.executable, "script": str(script), "with_inputs": sys.argv[0], "timing": str(timing)}
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as server:
        try:
            server.connect(os.environ[ADDRESS])
        except OSError:
            return None
        socket.send_fds(server, [json.dumps(request | {"folder": str(Path.cwd())}).encode()], [1, 2])
        reply = server.recv(16)
    # No reply means that the worker was killed.
    return None if reply == b"declined" else int(reply or 1)
