"""A simulated library, in batches."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isfinite
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from xopen import xopen

from damagepath.consensus.edits import LETTERS
from damagepath.designs.contexts import blocks
from damagepath.errors import DamagepathError, UsageError, listed
from damagepath.files.atomic import atomic_path
from damagepath.files.markers import UNTRIMMED_PREFIX
from damagepath.files.tables import read_metadata
from damagepath.forecast.habits import NO_QUALITY
from damagepath.forecast.model import MANY_MOLECULES, LibraryModel, molecules_of
from damagepath.reads.alignment.qualities import PHRED_OFFSET
from damagepath.scoring.candidates import Designs, checked_designs, named
from damagepath.scoring.training import check_finished
from damagepath.settings.stages import DesignSettings
from damagepath.stored import Stored

_BATCH_BASES = 6_000_000
_MOST_READS, _MOST_MOLECULES = 10**10, 10**9
# Under this share of the designs, as many would look new among those that were learnt from.
_FEW_UNFAMILIAR = 0.1


@dataclass(frozen=True)
class Request:
    # Mean reads per design, and effective molecules; by default the library's own.
    depth: float
    molecules: float | None = None
    seed: int = 1

    def __post_init__(self) -> None:
        for name, value in (("depth", self.depth), ("molecules", self.molecules)):
            if (value is not None or name == "depth") and not (
                isinstance(value, int | float | np.number) and isfinite(value) and value > 0
            ):
                raise UsageError(f"`{name}` is {value!r}. Give the number per design, above 0.")
        if not isinstance(self.seed, int | np.integer) or self.seed < 0:
            raise UsageError(f"`seed` is {self.seed!r}. Give a whole number from 0.")


class Simulation:
    """`designs` has the sequences by name. Without them, the model's own are read, each at its own share."""

    def __init__(self, model: LibraryModel, designs: pd.Series | None, request: Request) -> None:
        self._model, self._request, own = model, request, model.pool.set_index("oligo")["sequence"]
        self._designs, rng = own if designs is None else designs, np.random.default_rng([request.seed, 21])
        self.reads = round(request.depth * len(self._designs))
        if not 0 < self.reads <= _MOST_READS:
            raise UsageError(
                f"A depth of {request.depth:g} gives {self.reads:,} reads. Give the mean reads per design."
            )
        known = pd.Series(model.shares.of_own_designs(rng), own.to_numpy()).reindex(self._designs.to_numpy()).to_numpy()
        shares = np.where(np.isnan(known), model.shares.of_new_designs(len(known), rng), known)
        self._new, self.unfamiliar = int(np.isnan(known).sum()), list[str]()
        self.molecules = request.molecules or molecules_of(model.library)
        self._made = rng.poisson(model.shares.mean_molecules(min(self.molecules, _MOST_MOLECULES)) * shares)
        if not self._made.any():
            raise DamagepathError(f"With {self.molecules:g} molecules per design, none is left to read. Give more.")

    def batches(self) -> Iterator[pa.Table]:
        """Reads are in random order within each block of designs."""
        rng, lengths = np.random.default_rng([self._request.seed, 22]), self._designs.str.len().tolist()
        parts, done, size = blocks(lengths), 0, _BATCH_BASES // max(lengths)
        weights, self.unfamiliar = np.array([self._made[part].sum() for part in parts]), []
        for part, reads in zip(parts, rng.multinomial(self.reads, weights / weights.sum()), strict=True):
            designs, ends = self._designs[part], self._made[part].cumsum()
            templates, names = self._model.templates(designs.tolist()), pa.array(map(str, designs.index), pa.string())
            self.unfamiliar += map(str, designs.index[~templates.familiar])
            offset = rng.integers(2**62)
            for count in np.diff([*range(0, reads, size), reads]):
                molecule = rng.integers(ends[-1], size=count)
                design = np.searchsorted(ends, molecule, "right")
                copied = self._model.copies(templates, design, molecule + offset, rng)
                columns = {
                    "read": np.arange(done, done := done + count),
                    "oligo": names.take(design),
                    "molecule": molecule - np.append(0, ends)[design] + 1,
                    "sequence": _strings(LETTERS[copied.letters], copied.starts),
                    "quality": _strings(copied.qualities + np.uint8(PHRED_OFFSET), copied.starts),
                }
                yield pa.table(columns)

    def write(self, path: Path) -> None:
        with atomic_path(path) as temporary, xopen(temporary, "wb", threads=0, compresslevel=1) as output:
            for batch in self.batches():
                read, oligo, molecule, sequence, quality = (pc.cast(each, pa.string()) for each in batch.columns)
                header = (f"@{UNTRIMMED_PREFIX}", read, " design=", oligo, " molecule=", molecule)
                lines = pc.binary_join_element_wise(
                    *header, "\n", sequence, "\n+\n", quality, "\n", ""
                ).combine_chunks()
                output.write(lines.buffers()[2][: pc.sum(pc.binary_length(lines)).as_py()])

    def notes(self) -> list[str]:
        """What it rests on."""
        library = self._model.library
        many = self.molecules == MANY_MOLECULES and not self._request.molecules
        molecules = (
            "very many" if many else f"{self.molecules:,.3g}" if self.molecules < 1000 else f"{self.molecules:,.0f}"
        )
        source = "the library" if library["library"] == "library" else library["library"]
        lines = [
            f"Simulated {self.reads:,} reads of {len(self._designs):,} designs, from {molecules} effective molecules "
            f"per design, with the errors of {source}.",
            *["The library's own molecules could not be counted; `molecules` sets a number."] * many,
            *self._model.assumed,
            *[f"The library has no base qualities, so every base gets {NO_QUALITY}."]
            * bool(pd.isna(library["mean_quality"])),
            "Molecules are taken to amplify alike, and qualities not to depend on the position in the read.",
        ]
        return lines + [f"The shares of {self._new:,} new designs are drawn at random from the library's."] * bool(
            self._new
        )

    def warnings(self) -> list[str]:
        """Once the reads have been made."""
        text = (
            f"{len(self.unfamiliar):,} of the designs, such as {listed(self.unfamiliar[:3])}, are unlike those that "
            "were learnt from, so their errors are extrapolated. `damagepath score` says how they differ."
        )
        return [text] * (bool(self._new) and len(self.unfamiliar) > _FEW_UNFAMILIAR * len(self._designs))


def simulation_of(folder: Path, library: str | None, designs: Designs | None, request: Request) -> Simulation:
    """From the output folder of a run or profile."""
    check_finished(folder)
    given, stored = None if designs is None else named(designs), Stored(folder)
    if given is not None:
        settings = DesignSettings(**read_metadata(stored["designs"])["settings"])
        names, sequences = checked_designs(given, settings, mixed=True)
        given = pd.Series(sequences, names)
    return Simulation(LibraryModel.learnt(stored, library), given, request)


def _strings(text: np.ndarray, starts: np.ndarray) -> pa.Array:
    return pa.StringArray.from_buffers(len(starts) - 1, pa.py_buffer(starts.astype(np.int32)), pa.py_buffer(text))
