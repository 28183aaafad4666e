"""What the terminal says, and what it tells the reader to do."""

import numpy as np
import pandas as pd
import pytest

from damagepath.cli import main
from damagepath.files.schemas import RATES
from damagepath.mode import Mode
from damagepath.profiling.coverage import evenness
from damagepath.report.tables import Tables
from damagepath.report.text.library_answers import profile_screen
from damagepath.simulate.world import random_pool
from tests.helpers import damagepath, raw, write_designs
from tests.mediation.test_mediate import planted


def next_step(depth, times_as_many=1):
    reads = depth.sum()
    library = {"library": "a", "condition": "", "time": 0, "role": "baseline", "shallow": False}
    counts = {"input": times_as_many * reads, "sampled": reads, "assigned": reads}
    accounting = pd.DataFrame([library | counts | dict.fromkeys(RATES, np.nan)])
    frames = {"accounting": accounting, "evenness": evenness(depth, reads).assign(library="a")}
    present = {
        "library": "a",
        "file": "",
        "designs": len(depth),
        "usable": np.count_nonzero(depth),
        "upper_bound": True,
    }
    unknown = dict.fromkeys(["needed", "margin", "verdict", "reads_needed"], np.nan)
    frames["recovery_libraries"] = pd.DataFrame([present | unknown | {"redundancy": np.mean(depth == 0)}])
    return profile_screen(Tables(Mode(counted=True), frames)).next_step


@pytest.mark.parametrize(
    "mean, absent, times_as_many, advice",
    [
        (30, 0, 5, "Error rates"),
        (3.5, 0, 1, "About 4"),
        (3.5, 0, 5, "To look for the missing designs in all reads"),
        # Poisson's chance of no read is 1 % at a mean of 4.6.
        (0.5, 0, 1, "Sequence more deeply: an even pool would need 46,000 reads"),
        (30, 3000, 1, "At this depth an even pool would lack 0 of its designs"),
    ],
)
def test_the_advice_on_missing_designs_fits_their_cause(mean, absent, times_as_many, advice):
    depth = np.random.default_rng(0).poisson(mean, 10_000)
    depth[:absent] = 0
    assert next_step(depth, times_as_many).startswith(advice)


def test_what_holds_for_every_library_is_said_once(tmp_path):
    pool = random_pool(40, seed=3)
    pairs = "".join(
        f"@r{k}/{mate}\n{read}\n+\n{'F' * len(read)}\n" for k, read in enumerate(map(raw, pool * 8)) for mate in "12"
    )
    for k in range(8):
        (tmp_path / f"{k}.fq").write_text(pairs)
    (tmp_path / "s.csv").write_text("library,reads\n" + "".join(f"tube{k},{k}.fq\n" for k in range(8)))
    (tmp_path / "c.yaml").write_text("reads: {adapters: [ACGTTGCAGGCTAGCTAGGA]}")
    inputs = ("--designs", write_designs(tmp_path / "d.fa", pool), "--samples", tmp_path / "s.csv")
    said = damagepath("profile", *inputs, "--config", tmp_path / "c.yaml", "--out", tmp_path / "out").stderr
    lines = [line for line in said.splitlines() if not line.endswith("...") and "ompil" not in line]
    assert len(lines) <= 15 and said.count("reads.adapters") == 1 and "0.fq holds both mates" in said
    assert "Warning: Library tube0: No read that was tried" in said and "The like holds for tube1" in said
    page = (tmp_path / "out/report.html").read_text()
    assert page.index("No read that was tried") < page.index("<summary>Notes") < page.index("7.fq holds both mates")


def test_mediate_prints_its_first_screen_and_stores_the_full_summary(tmp_path, capsys):
    planted().to_csv(tmp_path / "t.csv", index=False)
    roles = ["--time=time", "--event=status", "--exposure=X", "--mediators=M*"]
    assert main(["mediate", str(tmp_path / "t.csv"), *roles, f"--out={tmp_path}"]) == 0
    lines, page = capsys.readouterr().out.splitlines(), (tmp_path / "report.html").read_text().replace("\xa0", " ")
    question, answer = next(line for line in lines if line.startswith("Which mediators")).split("? ")
    assert len(lines) <= 15 and question in page and answer in page
    assert "Direct effect (log hazard ratio)" in (tmp_path / "summary.txt").read_text()
