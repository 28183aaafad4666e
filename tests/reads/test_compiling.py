import os
import subprocess
import sys

JOB = """
import logging, sys
logging.basicConfig(level=logging.INFO, stream=sys.stdout)
from damagepath.reads.bases import _encode, pack
print("ready", flush=True)
input()
print(*pack(["GAT"]).bases[:3], "compiled" if _encode.stats.cache_misses else "loaded")
"""


def run_side_by_side(count, cache):
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    jobs = [subprocess.Popen([sys.executable, "-c", JOB], env=environment, **options) for _ in range(count)]
    assert [job.stdout.readline() for job in jobs] == ["ready\n"] * count
    for job in jobs:
        job.stdin.write("\n")
    return "".join(job.communicate(timeout=120)[0] for job in jobs)


def test_of_two_first_jobs_one_compiles_and_says_so(tmp_path):
    said = run_side_by_side(2, tmp_path)
    assert said.count("2 0 3 compiled") == said.count("2 0 3 loaded") == said.count("Compiling kernels") == 1
    assert run_side_by_side(1, tmp_path) == "2 0 3 loaded\n"


SERVER = """
from damagepath.compiled import load_kernels
from damagepath.reads.bases import _encode, pack
load_kernels()
print(len(_encode.signatures), *pack(["GAT"]).bases[:3], len(_encode.signatures))
"""


def test_a_server_loads_the_kernels_that_jobs_compiled_and_compiles_none(tmp_path):
    def serve():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", SERVER], env=environment, text=True, timeout=120)

    assert (serve(), serve()) == ("0 2 0 3 1\n", "1 2 0 3 1\n")
    for machine_code in tmp_path.rglob("*.nbc"):
        machine_code.unlink()
    assert serve() == "0 2 0 3 1\n"
