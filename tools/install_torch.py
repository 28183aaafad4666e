"""Install the locked version of torch into the running Python, without gigabytes of GPU libraries unless asked."""

import argparse
import re
import subprocess
import sys
from pathlib import Path

PYTORCH_INDEX = "https://download.pytorch.org/whl/cpu"
LOCK = Path(__file__).resolve().parent.parent / "requirements.lock"


def pip_install(*arguments, **options):
    command = [sys.executable, "-m", "pip", "install", "--quiet", *arguments]
    return subprocess.run(command, **options).returncode == 0


def install(build, index):
    version = re.search(r"(?m)^torch==(\S+)$", LOCK.read_text())[1]
    if build == "gpu":
        print("Installing torch's GPU build, which is about 3 GB.", flush=True)
        return pip_install(f"torch==={version}")
    if sys.platform != "linux":  # where the usual build has no GPU libraries
        return pip_install("--no-deps", f"torch=={version}")
    # Its own dependencies come later, with ours, in the locked versions.
    if pip_install("--no-deps", f"torch=={version}+cpu", stderr=subprocess.DEVNULL):
        return True
    print(f"pip's index has no CPU build of torch {version}. Taking it from {index}", flush=True)
    return pip_install("--no-deps", "--index-url", index, f"torch=={version}+cpu")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", choices=["cpu", "gpu"])
    parser.add_argument("--index", default=PYTORCH_INDEX, help="where to find a CPU build that pip's index lacks")
    options = parser.parse_args()
    if not install(options.build, options.index):
        sys.exit(
            "torch could not be installed. Name a mirror with TORCH_INDEX=URL, or take the GPU build with TORCH=gpu."
        )
