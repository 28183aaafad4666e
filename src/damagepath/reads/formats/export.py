"""Alignments as a sorted, indexed BAM file, and the designs as its reference, for IGV."""

import tempfile
from collections.abc import Iterable, Iterator
from operator import ne
from pathlib import Path
from typing import Any

import pysam

from damagepath import __version__
from damagepath.designs.fasta import reference_name, write_fasta
from damagepath.files.atomic import atomic_path
from damagepath.files.tables import read_batches, read_table
from damagepath.reads.bases import reverse_complement

_MATCH, _INSERTION, _DELETION, _SOFT_CLIP = 0, 1, 2, 4
_REVERSE, _UNMAPPED = 16, 4


def export_reference(designs: str, fasta: str) -> None:
    table = read_table(designs, ["oligo", "sequence"])
    write_fasta(map(reference_name, table["oligo"]), table["sequence"], Path(fasta))
    with atomic_path(f"{fasta}.fai") as temporary:
        pysam.faidx(fasta, "--fai-idx", str(temporary))


def export_bam(designs: str, reads: str, alignments: str, errors: str, bam: str) -> None:
    """An insert is named by its index. The rest of its read is soft-clipped. Any other status is in XS."""
    table = read_table(designs, ["oligo", "length", "sequence"])
    index = {name: k for k, name in enumerate(table["oligo"])}
    lengths, bases = table["length"].tolist(), table["sequence"].tolist()
    header = {
        "SQ": [{"SN": reference_name(name), "LN": lengths[k]} for name, k in index.items()],
        "PG": [{"ID": "damagepath", "PN": "damagepath", "VN": __version__}],
    }
    calls = _rows(errors)
    call = next(calls, None)
    with tempfile.TemporaryDirectory() as scratch, atomic_path(bam) as temporary:
        unsorted = f"{scratch}/unsorted.bam"
        with pysam.AlignmentFile(unsorted, "wb0", header=header) as output:
            records = _rows(reads)
            for hit in _rows(alignments):
                if hit.get("record", hit["read"]) == hit["read"]:
                    read = next(records)
                own = []
                while call and call["read"] == hit["read"]:
                    own.append(call)
                    call = next(calls, None)
                segment = pysam.AlignedSegment(output.header)
                segment.query_name, sequence = str(hit["read"]), (read["sequence"] or "").replace("U", "T")
                if hit["status"] == "assigned":
                    clips = (hit["start"], len(sequence) - hit["end"])
                    if hit["strand"] == "-":
                        segment.flag, sequence, clips = _REVERSE, reverse_complement(sequence), clips[::-1]
                    segment.reference_id, segment.reference_start = index[hit["oligo"]], hit["design_start"]
                    segment.cigartuples = cigar = _cigar(own, hit["design_start"], hit["design_end"], clips)
                    segment.mapping_quality = 60
                    segment.set_tag("NM", _edits(sequence, bases[segment.reference_id][hit["design_start"] :], cigar))
                else:
                    segment.flag = _UNMAPPED
                    segment.set_tag("XS", hit["status"])
                segment.query_sequence = sequence
                if quality := read["quality"]:
                    segment.query_qualities_str = quality[::-1] if segment.is_reverse else quality
                output.write(segment)
        pysam.sort("--no-PG", "-T", f"{scratch}/part", "-O", "bam", "-o", str(temporary), unsorted)
    with atomic_path(f"{bam}.bai") as temporary:
        pysam.index(bam, str(temporary))


def _edits(sequence: str, design: str, cigar: list[tuple[int, int]]) -> int:
    """NM as samtools counts it, to which an N or any other code in the read is a mismatch."""
    edits = in_read = in_design = 0
    for operation, size in cigar:
        if operation == _MATCH:
            edits += sum(map(ne, sequence[in_read : in_read + size], design[in_design : in_design + size]))
        edits += size * (operation in (_INSERTION, _DELETION))
        in_read += size * (operation != _DELETION)
        in_design += size * (operation in (_MATCH, _DELETION))
    return edits


def _rows(path: str) -> Iterator[dict[str, Any]]:
    for batch in read_batches(path, 20_000):
        yield from batch.to_pylist()


def _cigar(errors: Iterable[dict[str, Any]], start: int, end: int, clips: tuple[int, int]) -> list[tuple[int, int]]:
    operations, done = [(_SOFT_CLIP, clips[0])], start
    for error in errors:
        if error["type"] == "ins":
            operations += [(_MATCH, error["position"] + 1 - done), (_INSERTION, error["length"])]
            done = error["position"] + 1
        elif error["type"] in ("del", "delrun"):
            operations += [(_MATCH, error["position"] - done), (_DELETION, error["length"])]
            done = error["position"] + error["length"]
    operations += [(_MATCH, end - done), (_SOFT_CLIP, clips[1])]
    return [(operation, size) for operation, size in operations if size]
