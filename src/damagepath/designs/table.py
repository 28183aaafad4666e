"""The checked design table, with its features."""

import logging
from pathlib import Path

import pandas as pd
from Bio.Seq import reverse_complement

from damagepath.designs.contexts import MIXED_BASES
from damagepath.designs.features import FEATURES, sequence_features
from damagepath.designs.files import read_ordered_designs
from damagepath.errors import DamagepathError, listed
from damagepath.files.checksums import describe_input
from damagepath.files.tables import write_table
from damagepath.limits import LONGEST_DESIGN, MOST_DESIGN_BASES, MOST_DESIGNS, SHORTEST_DESIGN
from damagepath.settings.stages import DesignSettings

logger = logging.getLogger(__name__)


def write_designs(source: str, output: str, settings: DesignSettings) -> None:
    path = Path(source)
    designs, notes = load_designs(path, settings)
    write_table(designs, output, "designs", settings, inputs=[describe_input(path)], notes=notes)


def read_checked(path: Path, left_primer: str, right_primer: str) -> tuple[pd.DataFrame, list[str]]:
    """A design file's names and sequences, less a primer that all of them have; and a note on each such primer."""
    designs, notes = read_ordered_designs(path)
    if len(designs) > MOST_DESIGNS or designs["sequence"].str.len().sum() > MOST_DESIGN_BASES:
        raise DamagepathError(
            f"{path}: the pool is past the limit of {MOST_DESIGNS:,} designs or {MOST_DESIGN_BASES:,} bases. "
            "Check that these are designs and not reads, or split the pool."
        )
    for primer, has, remove in (
        (left_primer.upper(), str.startswith, str.removeprefix),
        (right_primer.upper(), str.endswith, str.removesuffix),
    ):
        if primer and all(has(sequence, primer) for sequence in designs["sequence"]):
            designs["sequence"] = [remove(sequence, primer) for sequence in designs["sequence"]]
            notes.append(f"Every design includes the primer {primer}, which is removed from them.")
    _check(path, designs)
    return designs, notes


def load_designs(path: Path, settings: DesignSettings) -> tuple[pd.DataFrame, list[str]]:
    """The design table, and notes on whatever was changed to make it."""
    designs, notes = read_checked(path, settings.left_primer, settings.right_primer)
    designs["duplicate_of"] = _first_twins(designs)
    twins = designs.dropna(subset="duplicate_of")
    if len(twins):
        pairs = listed(f"{name} = {first}" for name, first in zip(twins["oligo"], twins["duplicate_of"], strict=True))
        if settings.duplicate_designs == "error":
            firsts = designs.set_index("oligo")["sequence"][twins["duplicate_of"]].to_numpy()
            turned = (firsts != twins["sequence"].to_numpy()).any()
            advice = " To tell a design from its reverse complement, add the primers to the designs." * bool(turned)
            raise DamagepathError(
                f"{path}: duplicate sequences, on one strand or the other, whose reads cannot be told apart: "
                f"{pairs}. Remove them, or set `duplicate_designs: keep_first`.{advice}"
            )
        notes.append(f"Duplicate sequences count under their first name: {pairs}.")
    for name in set(FEATURES) & set(designs):
        designs = designs.rename(columns={name: f"{name}_given"})
        notes.append(f"The design file's column '{name}' is kept as '{name}_given'; '{name}' is computed.")
    for note in sorted(notes):
        logger.warning(note)
    return pd.concat([designs, sequence_features(designs["sequence"].tolist())], axis="columns"), sorted(notes)


def _check(path: Path, designs: pd.DataFrame) -> None:
    names, sequences = designs["oligo"], designs["sequence"]
    if (unnamed := names == "").any():
        raise DamagepathError(f"{path}: design number {listed(names.index[unnamed] + 1)} has no name. Name each one.")
    if names.duplicated().any():
        raise DamagepathError(f"{path}: duplicate names: {listed(names[names.duplicated()].unique())}. Rename them.")
    unusual = sequences[sequences.str.contains("[^ACGT]")]
    foreign = unusual.str.extract(f"([^ACGT{''.join(MIXED_BASES)}])", expand=False).dropna()
    if len(foreign):
        raise DamagepathError(
            f"{path}: designs with other characters than bases and IUPAC codes: "
            f"{listed(f'{names[k]} ({code})' for k, code in foreign.items())}. Write U as T, and a modification "
            "inside a design as the base that it is read as, or as N."
        )
    if len(vague := unusual.index[unusual.str.count("[ACGT]") < SHORTEST_DESIGN]):
        raise DamagepathError(
            f"{path}: designs need {SHORTEST_DESIGN} bases that are not mixed, unlike {listed(names[vague])}. Add "
            "their constant flanks, or remove them."
        )
    lengths = sequences.str.len()
    if (outside := ~lengths.between(SHORTEST_DESIGN, LONGEST_DESIGN)).any():
        raise DamagepathError(
            f"{path}: designs must have {SHORTEST_DESIGN} to {LONGEST_DESIGN:,} bases, unlike "
            f"{listed(f'{names[k]} ({size:,})' for k, size in lengths[outside].items())}. Correct or remove them."
        )


def _first_twins(designs: pd.DataFrame) -> list[str | None]:
    first: dict[str, str] = {}
    twins = []
    for name, sequence in zip(designs["oligo"].tolist(), designs["sequence"].tolist(), strict=True):
        owner = first.setdefault(min(sequence, reverse_complement(sequence)), name)
        twins.append(None if owner == name else owner)
    return twins
