import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from damagepath.designs.files import read_design_file
from damagepath.files.tables import read_table
from damagepath.simulate.paper import generate, truth
from damagepath.simulate.reads import write_reads
from damagepath.simulate.settings import SETTINGS
from damagepath.simulate.world import make_world
from tests.helpers import read_stage


@pytest.mark.parametrize("name", ["normal-n1000-c20", "uniform_laplace-n1000-c40", "study_shaped-n6190-c77"])
def test_generated_data_have_their_censoring_and_alphas(name):
    setting = SETTINGS[name]
    table = pd.concat([generate(setting, 0, replicate) for replicate in range(6)])
    slopes, alpha = np.polyfit(table["X"], table.filter(like="M"), 1)[0], truth(setting).alpha
    assert 1 - table["status"].mean() == pytest.approx(setting.censoring, abs=0.02)
    assert np.allclose(slopes, alpha, atol=0.15 * alpha.max())


@pytest.mark.parametrize(
    "name, censored", [("normal-n1000-c20", 0.265), ("normal-n1000-c40", 0.411), ("laplace-n1000-c20", 0.2)]
)
def test_the_authors_generator_censors_as_their_code_does_and_is_calibrated_elsewhere(name, censored):
    setting = replace(SETTINGS[name], generator="code")
    table = pd.concat([generate(setting, 0, replicate) for replicate in range(12)])
    assert 1 - table["status"].mean() == pytest.approx(censored, abs=0.012)
    z3, z4, z5 = table["Z3"], table["Z4"], table["Z5"]
    terms = np.column_stack([np.cos(np.pi * z3**2 * z4) * z5, np.cos(np.pi * z3 * z4) * z5, np.ones(len(table))])
    shared = table.filter(like="M").iloc[:, 30:].mean(axis="columns") - 1 / (table["Z6"] + 5)
    assert np.linalg.lstsq(terms, shared, rcond=None)[0][:2] == pytest.approx([0.2, 0], abs=0.02)


def test_simulated_reads_resemble_the_real_pools(tmp_path, validation_data):
    pool = validation_data / "genscript-pool"
    designs, real = (
        read_design_file(pool / "designs.fasta"),
        json.loads((pool / "error-counts.json").read_text())["0a"],
    )
    world = make_world(list(designs["sequence"]), 1, planted=False)
    write_reads(world, list(designs["oligo"]), "day0", 60_000, tmp_path / "r.fq.gz", tmp_path / "truth.parquet")
    paths = read_stage(tmp_path, pool / "designs.fasta", tmp_path / "r.fq.gz")
    counts, errors = read_table(paths["counts"]).iloc[0], read_table(paths["errors"])
    for kind in ("deletion", "substitution", "insertion"):
        assert counts[f"{kind}_rate"] == pytest.approx(real[f"n_{kind}s"] / real["n_bases"], rel=0.1)
    # Independent deletions would leave 35 % of reads without one.
    without_deletion = 1 - errors["read"][errors["type"].str.startswith("del")].nunique() / 60_000
    assert without_deletion == pytest.approx(real["n_deletions_by_read"]["0"] / real["n_reads"], abs=0.03)
