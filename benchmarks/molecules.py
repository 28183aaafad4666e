"""The molecules that are counted in simulated reads, over the true number."""

import tempfile
from dataclasses import replace
from pathlib import Path

import pandas as pd

from tests.experiments import counted_and_true
from tests.simulators.molecules import Copying

SEEDS, MOLECULES = range(4000, 4003), (2, 5, 10, 25, 60)
USUAL = Copying(molecules=0)
# Each with its number of designs.
WORLDS = {
    "usual": (USUAL, 500),
    "a tenth of the errors": (replace(USUAL, synthesis=(5e-4, 4e-4, 1e-4), sequencer=(1e-5, 1e-3, 5e-6)), 4000),
    "a tenth of the errors, a small pool": (
        replace(USUAL, reads=30, synthesis=(3e-4, 3e-4, 5e-5), sequencer=(1e-5, 5e-4, 5e-6)),
        1500,
    ),
    "hotter spots": (replace(USUAL, hot_spots=1.8), 500),
    "a fifth of the indels from the sequencer": (replace(USUAL, sequencer=(0.001, 0.003, 0.0005)), 500),
}

if __name__ == "__main__":
    rows = []
    for name, (world, designs) in WORLDS.items():
        for count in MOLECULES:
            for seed in SEEDS:
                with tempfile.TemporaryDirectory() as folder:
                    found, truth = counted_and_true(Path(folder), replace(world, molecules=count), seed, designs)
                covered = found["molecules_low"] <= truth and not truth > found["molecules_high"]
                rows.append((name, count, truth, found["molecules"] / truth, covered))
    table = pd.DataFrame(rows, columns=["world", "molecules", "effective", "ratio", "covered"])
    print(table.groupby(["world", "molecules"], sort=False)["ratio"].agg(["min", "max", "count"]).round(2).to_string())
    print(f"Effective from {table['effective'].min():.1f} to {table['effective'].max():.1f}")
    print(table.groupby("world", sort=False)["covered"].mean().round(2).to_string())
