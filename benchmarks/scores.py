"""Scores on real pools: their skill, how they carry over, what a choice gains, and their speed.

python -m benchmarks.scores
"""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.common import validation_data
from damagepath import Scorer
from damagepath.cli import main as command
from damagepath.scoring.lessons import auroc
from tests.scoring.real import in_groups_of_four, model_folder, published_worst, sub_pools_left_out

_LIBRARIES = {
    "copies1000": ("dilution-series", "designs.fasta", "copies1000.fasta.gz"),
    "nanopore": ("raw-reads/nanopore", "designs.*", "reads.*"),
    "iSeq": ("raw-reads/iseq-trimmed", "designs.*", "reads.*"),
}
_CANDIDATES = 1_000_000


def timed(work, function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    print(f"{work}: {time.process_time() - start:.0f} CPU s", flush=True)
    return result


def errors(name, folder):
    place, *files = _LIBRARIES[name]
    folder.mkdir()
    scorer = Scorer(model_folder(folder, *(next((validation_data() / place).glob(file)) for file in files)))
    (predicted, observed, _), deep = scorer._model.errors.held_out, scorer._model.errors.training.reads >= 10
    print(name, scorer.skill[:1].round(3).to_dict("records")[0])
    for k, measure in ((0, "deletions"), (3, "errors")):
        found, expected = (in_groups_of_four(-predicted[deep, 3], each[deep, k]) for each in (observed, predicted))
        gains = 1 - np.divide(*found), 1 - np.divide(*expected)
        print(f"  The best of four has {gains[0]:.1%} fewer {measure}; {gains[1]:.1%} were expected")
    return scorer


def loss(folder):
    series = validation_data() / "ageing-counts/pcr-cycles"
    files = series.parent / "twist/designs.fasta.gz", series / "samples.tsv", series / "counts.tsv.gz"
    command(["run", *(f"--{path.name.split('.')[0]}={path}" for path in files), f"--out={folder}"])
    scorer = timed("Learning the loss", Scorer, folder)
    held_out, worst = scorer._model.loss.held_out, published_worst(series, scorer._model.loss.series.designs["oligo"])
    print(scorer, "\nAUROC for the published worst 2 %, and its error:", np.round(auroc(held_out.risk, worst), 3))
    for name, outcome in (
        ("worst 2 %", worst),
        ("expected", held_out.risk),
        ("loss", scorer._model.loss.series.last_change()),
    ):
        print(f"  The best of four, and any, {name}:", np.round(in_groups_of_four(held_out.loss, outcome), 4))
    return scorer


def main():
    with tempfile.TemporaryDirectory() as folder:
        scorer, *_ = [errors(name, Path(folder) / name) for name in _LIBRARIES]
        print(sub_pools_left_out(scorer._model.errors).round(3))
        scorer._model.loss = loss(Path(folder) / "pcr")._model.loss
    letters = np.frombuffer(b"ACGT", np.uint8)[
        np.random.default_rng(0).integers(4, size=(_CANDIDATES, 150), dtype=np.uint8)
    ]
    timed(
        "Errors and loss of a million designs of 150 bases", scorer.score, [row.tobytes().decode() for row in letters]
    )


if __name__ == "__main__":
    main()
