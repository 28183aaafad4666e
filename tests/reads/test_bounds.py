import os
import subprocess
import sys

from tests.helpers import ROOT


def test_no_kernel_leaves_its_arrays(tmp_path):
    """Checked kernels get a cache of their own, since numba's does not record the setting."""
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_OPT": "0"}
    command = [sys.executable, "-m", "tests.odd_reads", "150"]
    result = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, env=environment)
    assert result.returncode == 0, result.stderr
    checked, assigned = result.stdout.split()
    assert checked == "True" and int(assigned) > 1000
