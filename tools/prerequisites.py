"""Say plainly what is missing before pip fails obscurely. An old Python must be able to run this."""

import importlib.util
import os
import shutil
import subprocess
import sys
import sysconfig

NEEDED_PYTHON = (3, 11)


def missing():
    if sys.version_info < NEEDED_PYTHON:
        yield "Python 3.11 or later. Name another with: make PYTHON=python3.11"
        return
    if importlib.util.find_spec("ensurepip") is None:
        yield "Python's venv module (Debian and Ubuntu: apt install python3-venv)"
    compiler = os.environ.get("CC", "cc").split()
    if shutil.which(compiler[0]) is None:
        yield "a C compiler, to build mappy (Debian and Ubuntu: apt install gcc)"
        return
    include = ["-I", sysconfig.get_path("include"), *os.environ.get("CPPFLAGS", "").split()]
    for header, package in (("zlib.h", "zlib1g-dev"), ("Python.h", "python3-dev")):
        source = ("#include <" + header + ">\n").encode()
        if subprocess.run([*compiler, *include, "-E", "-"], input=source, capture_output=True).returncode:
            yield "the header " + header + ", to build mappy (Debian and Ubuntu: apt install " + package + ")"


if __name__ == "__main__":
    sys.exit("\n".join("damagepath needs " + item for item in missing()) or None)
