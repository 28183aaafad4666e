"""Design files: FASTA, the sheet that went to the vendor, or one sequence a line."""

import io
import re
from pathlib import Path

import pandas as pd
from Bio.SeqIO.FastaIO import SimpleFastaParser

from damagepath.errors import DamagepathError, listed
from damagepath.files.textfiles import (
    UNDECODED,
    Row,
    as_sheet,
    check_decoded,
    check_readable,
    is_workbook,
    plain_name,
    read_lines,
    read_rows,
    read_text,
)
from damagepath.files.textnumbers import MISSING, check_decimal_marks, is_number, to_float

# Headers of the name column, best first.
_NAME_HEADERS = (
    *("oligo", "oligo_name", "oligo_id", "sequence_name", "sequence_id", "seq_name", "seq_id"),
    *("design", "design_name", "design_id", "name", "id", "identifier"),
)
_SEQUENCE_HEADERS = ("sequence", "seq", "oligo_sequence", "dna_sequence", "sequence_(5'_to_3')")
_BASES = re.compile(r"(?=(?:.*?[ACGT]){8})[ACGTURYSWKMBDHVN\s]{10,}", re.IGNORECASE)
# A modification as IDT and others write it. At an end it is no part of what is read; inside, it may stand for a base.
_MODIFICATION = r"(?:/[^/]+/|\[[^\]]+\])"
_END_MARKS = re.compile(rf"^(?:5['\u2019\u2032]-?|{_MODIFICATION}-?)+|(?:-?{_MODIFICATION}|-?3['\u2019\u2032])+$")
# Phosphorothioate bonds and locked bases.
_BOND_MARKS = re.compile(r"\*|\+(?=[ACGTacgt])")
# RNA, 2'-O-methyl, 2'-fluoro and DNA sugars, as in rG, mA, fU and dT.
_SUGAR_MARK = re.compile(r"[rmfd]([ACGTU])")
# Such a base, or a methylated one, in slashes or brackets: /iMe-dC/, /52MOErA/, /i2FU/, [mA], [5MedC], (5mC).
_MARKED_BASE = re.compile(
    r"(?:/[53i]|[\[(])(?:[rmfd+]|2'?-?(?:F|OMe|MOE)-?r?|(?:5-?|N6-?|6)?(?:Me|HydMe|hm|m)-?d?|deoxy)([ACGTU])[/\])]"
)


def _looks_like_dna(cell: str) -> bool:
    return bool(_BASES.fullmatch(cell) or _BASES.fullmatch(re.sub(_MODIFICATION, "", _unmarked(cell))))


def _unmarked(sequence: str) -> str:
    sequence = "".join(sequence.split())
    if sequence.isalpha() and (sequence.isupper() or sequence.islower()):
        return sequence
    bare = _END_MARKS.sub("", _BOND_MARKS.sub("", _MARKED_BASE.sub(_as_read, sequence)))
    # Among other small letters, r, m and d are IUPAC codes.
    return _SUGAR_MARK.sub(_as_read, bare) if not re.search("[a-z]", _SUGAR_MARK.sub("", bare)) else bare


def _as_read(mark: re.Match[str]) -> str:
    return mark[1].replace("U", "T")


def read_design_file(path: Path) -> pd.DataFrame:
    """`oligo`, `sequence` in upper case, and any other columns of a sheet. Nothing is checked yet."""
    return read_ordered_designs(path)[0]


def read_ordered_designs(path: Path) -> tuple[pd.DataFrame, list[str]]:
    """As `read_design_file`, with a note on the modification marks that were removed."""
    check_readable(path, "the design file")
    lines = [] if is_workbook(path) else read_text(path).split("\n")
    lines = [line.strip() for line in lines if line.strip() and not line.startswith((";", "#"))]
    designs = _from_fasta(lines) if lines and lines[0].startswith(">") else _from_sheet(path, lines)
    ordered = designs["sequence"].tolist()
    for text in designs["oligo"].tolist() + ordered:
        if UNDECODED in text:
            line = next((k for k, whole in enumerate(read_lines(path), start=1) if text in whole), None)
            check_decoded(f"{path}, line {line}" if line else path, [text])
    plain = list(map(_unmarked, ordered))
    marked = designs["oligo"][[bare != "".join(text.split()) for bare, text in zip(plain, ordered, strict=True)]]
    notes = [
        f"Modification marks, such as /5Phos/, * or the r of rG, are removed from the designs {listed(marked, 3)}."
    ]
    return designs.assign(sequence=list(map(str.upper, plain))), notes * bool(len(marked))


def named_sequences(frame: pd.DataFrame) -> pd.Series:
    """From a DataFrame whose columns are those of a design sheet. Without a column of names, its index has them."""
    table = frame.rename(columns=str).astype(object).map(str)
    if table.columns.has_duplicates:
        raise DamagepathError("The DataFrame: more than one column has the same name. Rename or remove one.")
    sequences = table.pop(_sequence_column("The DataFrame", table)).map(_unmarked)
    names = [name for name in table if plain_name(name) in _NAME_HEADERS]
    return sequences.set_axis(table[_name_column("The DataFrame", table[names])]) if names else sequences


def _from_fasta(lines: list[str]) -> pd.DataFrame:
    records = list(SimpleFastaParser(io.StringIO("\n".join(lines))))
    titles = [title.strip() for title, _ in records]
    names = [title.split(maxsplit=1)[0] if title else "" for title in titles]
    # Titles such as "oligo 1" and "oligo 2" are names in full.
    if len(set(names)) == 1 < len(set(titles)):
        names = titles
    return pd.DataFrame({"oligo": names, "sequence": [sequence for _, sequence in records]})


def _from_sheet(path: Path, lines: list[str]) -> pd.DataFrame:
    # Vendors print a sequence in groups of bases, which are no columns.
    spaces = not any(map(_looks_like_dna, lines[:5]))
    rows = [row for row in read_rows(path, spaces) if not row.cells[0].startswith("#") or any(row.cells[1:])]
    first = next((k for k, row in enumerate(rows) if any(map(_looks_like_dna, row.cells))), None)
    if first is None or rows[0].cells[0].startswith("@"):
        raise DamagepathError(
            f"{path}: no designs found. Give FASTA, a table with the columns name and sequence, or one sequence a line."
        )
    header_at = _header_row(rows, first)
    if header_at is None:
        with_dna = [k for k, cell in enumerate(rows[first].cells) if _looks_like_dna(cell)]
        if len(with_dna) > 1 or first > 0:
            raise DamagepathError(f"{path}: the table has no header. Add one that names `name` and `sequence`.")
        width = max(k for row in rows for k, cell in enumerate(row.cells) if cell) + 1
        header = [f"column_{k + 1}" for k in range(width)]
        header[with_dna[0]] = "sequence"
        if width > 1:
            header[int(with_dna[0] == 0)] = "name"
        rows, header_at = [Row(0, header), *rows], 0
    sheet = as_sheet(path, rows, header_at)
    table = pd.DataFrame([row.cells for row in sheet.rows], columns=sheet.header)
    sequences = table.pop(_sequence_column(path, table))
    name_column = _name_column(path, table)
    names = table.pop(name_column) if name_column else [str(k + 1) for k in range(len(table))]
    line_numbers = [row.line for row in sheet.rows]
    numeric = [name for name in table if all(is_number(cell) or cell.lower() in MISSING for cell in table[name])]
    check_decimal_marks(path, (cell for name in numeric for cell in zip(line_numbers, table[name], strict=True)))
    for name in table:
        convert = to_float if name in numeric else str
        table[name] = [None if cell.lower() in MISSING else convert(cell) for cell in table[name]]
    table = table.rename(columns={name: f"{name}_given" for name in ("oligo", "sequence", "duplicate_of")})
    return pd.concat([pd.DataFrame({"oligo": names, "sequence": sequences}), table], axis="columns")


def _header_row(rows: list[Row], first_design: int) -> int | None:
    """The last row above the designs that calls a column a sequence, or else the row just above them."""
    above = range(first_design - 1, -1, -1)
    named = (k for k in above if any(plain_name(cell) in _SEQUENCE_HEADERS for cell in rows[k].cells))
    if (found := next(named, None)) is not None:
        return found
    # A design with a foreign character must not pass for a header.
    if first_design == 0 or any(len(re.findall("[ACGT]", cell.upper())) > 15 for cell in rows[first_design - 1].cells):
        return None
    return first_design - 1


def _sequence_column(path: Path | str, table: pd.DataFrame) -> str:
    with_dna = [name for name in table if any(map(_looks_like_dna, table[name][:100]))]
    named = [name for name in table if plain_name(name) in _SEQUENCE_HEADERS]
    for candidates in ([name for name in named if name in with_dna], with_dna):
        if len(candidates) == 1:
            return candidates[0]
    raise DamagepathError(
        f"{path}: any of {listed(with_dna or table)} could hold the designs. Name that one `sequence`."
    )


def _name_column(path: Path | str, table: pd.DataFrame) -> str | None:
    by_plain_name = {plain_name(name).lstrip("#_"): name for name in table}
    for header in _NAME_HEADERS:
        if header in by_plain_name:
            return by_plain_name[header]
    unique = [name for name in table if table[name].is_unique and not any(map(is_number, table[name]))]
    if len(unique) > 1:
        raise DamagepathError(f"{path}: any of {listed(unique)} could name the designs. Call that column `name`.")
    return unique[0] if unique else None
