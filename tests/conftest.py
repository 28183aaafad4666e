import os
from pathlib import Path

import pytest
import yaml

from damagepath.simulate.reads import write_reads
from damagepath.simulate.world import make_world, random_pool
from tests.helpers import SMALL_CONFIG, write_designs


@pytest.fixture(scope="session")
def validation_data():
    if not (folder := os.environ.get("DAMAGEPATH_VALIDATION_DATA")):
        pytest.skip("DAMAGEPATH_VALIDATION_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def small_study(tmp_path_factory):
    """A folder with designs.fasta, samples.tsv, config.yaml and three simulated libraries."""
    folder = tmp_path_factory.mktemp("a small study")
    designs = random_pool(500, seed=11)
    write_designs(folder / "designs.fasta", designs)
    world, names = make_world(designs, 11, planted=True), [f"d{k}" for k in range(len(designs))]
    rows = ["library\ttime\treads"]
    for time in (0, 4, 7):
        name = f"day{time}"
        write_reads(world, names, name, 45_000, folder / f"{name}.fastq.gz", folder / f"{name}.parquet")
        rows.append(f"day {time}\t{time}\t{name}.fastq.gz")
    (folder / "samples.tsv").write_text("\n".join(rows))
    (folder / "config.yaml").write_text(
        yaml.safe_dump({"designs": "designs.fasta", "samples": "samples.tsv", **SMALL_CONFIG})
    )
    return folder
