"""Which columns of a count table are libraries, and which library each one is."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, listed, suggestion
from damagepath.files.textfiles import check_decoded, loosely, plain_name

_ANNOTATION = re.compile(
    r"chr(om(osome)?)?|strand|(eff(ective)?_?|seq(uence)?_?|ref_?)?len(gth)?|gene(_?(id|name|symbol))?|gc(_?content|_?%)?|"
    r"pos(ition)?|unmapped(_reads)?|index|row(_?(number|no|id))?|no\.?|nr\.?|#|\.\.\.\d+|unnamed:_\d+"
)
_TOTAL = re.compile(r"(grand_|row_?)?(totals?|sums?)(_(reads|counts?))?|mean|average")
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
    rest = numbers.drop(columns=found).fillna(0)
    if rest.any().sum() > 2:
        found += [name for name, values in rest.items() if (2 * values == rest.sum(axis="columns")).all()]
    return list(map(str, found))


def _numbers_the_rows(values: np.ndarray) -> bool:
    """Also after the table was sorted."""
    return len(values) > 5 and values.min() in (0, 1) and bool((np.diff(np.sort(values)) == 1).all())


def named_columns(path: Path, table: pd.DataFrame, libraries: Sequence[str], lengths: pd.Series) -> pd.DataFrame:
    """For a table without a header. `lengths` are the designs', by name."""
    table = table.dropna(axis="columns", how="all")
    counts = [k for k in table.columns[1:] if table[k].dtype.kind == "f"]
    names = {k: f"column_{k + 1}" for k in table.columns}
    # samtools idxstats gives each reference's length, and its mapped and unmapped reads.
    if counts == [1, 2, 3] and ((table[0] == "*").any() or (table[1] - table[0].map(lengths)).nunique() == 1):
        names, counts = names | {1: "length", 3: "unmapped"}, [2]
    if len(counts) == 1 and len(libraries) <= 1:
        names[counts[0]] = next(iter(libraries), path.name.partition(".")[0] or "library")
    elif not set(libraries) <= set(names.values()):
        raise DamagepathError(
            f"{path}: the table has no header, so nothing says which of its {len(counts)} columns of counts is which "
            f"library. Add a first line such as: design, {listed(libraries)}, in the order of the columns."
        )
    return table.rename(columns=names)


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
