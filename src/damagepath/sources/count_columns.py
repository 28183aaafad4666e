"""Which columns of a count table are libraries, and which library each one is."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import chdtr

from damagepath.errors import DamagepathError, listed, suggestion
from damagepath.files.textfiles import check_decoded, loosely, plain_name

_ANNOTATION = re.compile(
    r"chr(om(osome)?)?|strand|(eff(ective)?_?|seq(uence)?_?|ref_?)?len(gth)?|gene(_?(id|name|symbol))?|gc(_?content|_?%)?|"
    r"pos(ition)?|unmapped(_reads)?|index|row(_?(number|no|id))?|no\.?|nr\.?|#|\.\.\.\d+|unnamed:_\d+|"
    r"\w+_(id|len(gth)?)|rank|tpm|[fr]pkm"
)
_TOTAL = re.compile(r"(grand_|row_?)?(totals?|sums?)(_(reads|counts?))?|mean|average|median|m(ax|in)(imum)?")
# Sampling alone gives counts a variance as large as their mean.
_MOST_EVEN, _EVEN_BY_CHANCE = 0.75, 1e-6
# What aligners and their pipelines add to a library's name.
_PROCESSING = re.compile(
    r"(?i)([._-]?aligned(\.sortedbycoord)?\.out|[._-](bam|sam|cram|fastq|fq|gz|txt|tsv|counts?|sort(ed)?|aligned|aln|mapped|"
    r"dedup|markdup|filtered|trimmed|merged|bwa|bowtie2?|S\d+|L\d{3}|R1(_001)?))$"
)


def no_libraries(numbers: pd.DataFrame, blank: pd.DataFrame, lengths: np.ndarray) -> list[str]:
    """Of columns with a row for each design: annotation, row numbers and totals. `lengths` are the designs'."""
    names = {name: plain_name(name) for name in numbers}
    # These may also be the first and last time of an experiment.
    places = {"start", "end", "stop"} if {"chr", "chrom", "strand"} & set(names.values()) else set()
    found = [
        name
        for name, values in numbers.items()
        if _ANNOTATION.fullmatch(names[name])
        or _TOTAL.fullmatch(names[name])
        or names[name] in places
        or (values.isna() & ~blank[name]).sum() >= values.count()
        or _numbers_the_rows(values.to_numpy())
    ]
    rest = numbers.drop(columns=found)
    found += [name for name, values in rest.items() if rest.shape[1] > 1 and (values == lengths).all()]
    rest = numbers.drop(columns=found).fillna(0).pipe(lambda table: table.loc[:, table.any()])
    if not (even := _too_even(rest)).all():
        found += list(rest.columns[even])
        rest = rest.loc[:, ~even]
    return list(map(str, found + _totals(rest)))


def _numbers_the_rows(values: np.ndarray) -> bool:
    """Or equal groups of them, as plates do. Also after the table was sorted."""
    numbers, sizes = np.unique(values, return_counts=True)
    in_turn = len(numbers) > 5 and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all()
    return bool(in_turn and (sizes[:-1] == sizes[0]).all() and sizes[-1] <= sizes[0])


def _too_even(columns: pd.DataFrame) -> np.ndarray:
    """Whether each varies less than counts can, as GC content does, or the number of a design's file."""
    spread, free = (columns.var() / columns.mean()).to_numpy(), len(columns) - 1
    return (spread < _MOST_EVEN) & (chdtr(free, free * spread) < _EVEN_BY_CHANCE)


def _totals(columns: pd.DataFrame) -> list[str]:
    """The sums of all other columns, or of several just before them."""
    values, is_part = columns.to_numpy(), np.ones(columns.shape[1], bool)
    sums = values.sum(axis=0)
    for k, total in enumerate(sums):
        others = np.flatnonzero(is_part & (np.arange(len(sums)) != k))
        before = others[others < k][::-1]
        is_part[k] = not any(
            len(parts) > 1 and sums[parts].sum() == total and (values[:, parts].sum(axis=1) == values[:, k]).all()
            for parts in (others, before[sums[before].cumsum() <= total])
        )
    return list(columns.columns[~is_part])


def named_columns(path: Path, table: pd.DataFrame, libraries: Sequence[str], lengths: pd.Series) -> pd.DataFrame:
    """For a table without a header. `lengths` are the designs', by name."""
    table = table.dropna(axis="columns", how="all")
    counts = [k for k in table.columns[1:] if table[k].dtype.kind == "f"]
    names = {k: f"column_{k + 1}" for k in table.columns}
    # samtools idxstats gives each reference's length, and its mapped and unmapped reads.
    unplaced, own = (table[0] == "*").any(), table[0].map(lengths)
    if _in_threes(counts) and (unplaced or (table[1] - own).nunique() == 1):
        counts = counts[1::3]
    # BED gives its start and end; and STAR the reads of both strands, and then those of each.
    elif counts[:2] == [1, 2] and len(counts) > 2 and (table[2] - table[1] == own).all():
        counts = counts[2:]
    elif counts == [1, 2, 3] and (table[0] == "N_noFeature").any():
        counts = [1]
    if len(counts) == 1 and len(libraries) <= 1:
        names[counts[0]] = next(iter(libraries), path.name.partition(".")[0] or "library")
    elif not set(libraries) <= set(names.values()):
        raise DamagepathError(
            f"{path}: the table has no header, so nothing says which of its {len(counts)} columns of counts is which "
            f"library. Add a first line such as: design, {listed(libraries)}, in the order of the columns."
        )
    return table[[k for k in table.columns if k in counts or table[k].dtype.kind != "f"]].rename(columns=names)


def _in_threes(columns: list[int]) -> bool:
    """Several tables may have been pasted side by side, each with its names."""
    return bool(columns) and columns == [k for k in range(1, columns[-1] + 1) if k % 4] and len(columns) % 3 == 0


def library_columns(path: Path, columns: list[str], annotation: list[str], libraries: Sequence[str]) -> dict[str, str]:
    """The column of each library: that of its name, or else the only one that is a form of its name."""
    free = [name for name in columns if name not in libraries and name not in annotation]
    found: dict[str, str] = {}
    for library in libraries:
        # R renames the column 0a to X0a.
        alike = [library] if library in columns else [name for name in free if loosely(name) == loosely(library)]
        alike = alike or [name for name in free if loosely(library) in _forms(name)]
        if len(alike) > 1:
            raise DamagepathError(
                f"{path}: any of {listed(alike)} could be the library {library}. Give it its column's whole name in "
                "the sample sheet."
            )
        if alike and alike[0] not in found.values():
            found[library] = alike[0]
    if absent := [library for library in libraries if library not in found]:
        check_decoded(path, free)
        mend = suggestion(absent[0], free) if free else ""
        raise DamagepathError(
            f"{path}: no column for the library {listed(absent)}. Add it, or remove it from the sample sheet. "
            f"{mend}".rstrip()
        )
    return found


def _forms(column: str) -> set[str]:
    """The names that a library may have, if its column is named after its file or by a pivot table."""
    *folders, name = re.split(r"[/\\]", re.sub(r"(?i)^sum of ", "", column))
    forms = [name, *folders[-1:]]
    while (shorter := _PROCESSING.sub("", name)) != name:
        forms.append(name := shorter)
    if not folders and column.lower().endswith(".bam"):  # R has turned the slashes into points
        forms += [name[point.end() :] for point in re.finditer(r"(?<![0-9])\.|\.(?![0-9])", name)]
    return set(map(loosely, forms))
