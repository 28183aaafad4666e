"""Which of a library's files to read, so that each molecule counts once and nothing else counts at all."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from statistics import mean

from damagepath.errors import DamagepathError, listed
from damagepath.files.readnames import (
    is_hidden,
    is_named_index,
    is_rejected,
    looks_like_reads,
    mate_number,
    sample_of,
    sheet_for,
)
from damagepath.reads.formats.batches import Record
from damagepath.reads.formats.files import single_records
from damagepath.reads.formats.kinship import Kin, Pair, kinship, mate_mark, molecule
from damagepath.reads.formats.origin import Origin
from damagepath.settings.stages import LaneFiles

# So many reads from the start of each file are looked for in the others.
_PROBES = 64
_LONGEST_INDEX = 30
_NEARLY_ALL, _SOME = 0.9, 0.1
_SAMPLE_NUMBER = re.compile(r"_S\d+(_|$)|barcode\d|_[ACGT]{6}")
_BARCODE = re.compile(r"^[1-4]:[YN]:\d+:([ACGT]{6,}(?:\+[ACGT]+)?)$|\bbarcode=(barcode\d+)")


@dataclass(eq=False)
class _File:
    lane: LaneFiles
    # Without the folders that all the library's files share.
    name: Path
    head: list[Record] = field(default_factory=list)
    # Known once the whole file has been read.
    reads: int = 0

    @property
    def path(self) -> Path:
        return Path(self.lane.reads)

    @property
    def longest(self) -> int:
        return max(map(len, self.head))


@dataclass(frozen=True)
class _Link:
    """This `share` of the reads of `part` has its kin in `whole`."""

    part: _File
    whole: _File
    kin: Kin
    share: float


@dataclass
class _Sieve:
    files: list[_File]
    notes: list[str] = field(default_factory=list)

    def leave_out(self, what: str, applies: Callable[[_File], bool]) -> None:
        """Unless nothing else would be left."""
        if 0 < len(out := [file for file in self.files if applies(file)]) < len(self.files):
            self.notes.append(f"Left out as {what}: {listed((file.name for file in out), 3)}.")
            self.files = [file for file in self.files if file not in out]


def sifted(lanes: Sequence[LaneFiles], merge: bool, origin: Origin) -> tuple[list[LaneFiles], list[str]]:
    """The lanes to read, with the mates that were found among them; and notes on all that is left out."""
    if len(lanes) <= 1:
        return list(lanes), []
    common = os.path.commonpath([Path(lane.reads).absolute().parent for lane in lanes])
    sieve = _Sieve([_File(lane, Path(lane.reads).absolute().relative_to(common)) for lane in lanes])
    sieve.leave_out("hidden files", lambda file: is_hidden(file.path))
    sieve.leave_out("files that hold no reads", lambda file: not looks_like_reads(file.path))
    sieve.leave_out(
        "reads that the sequencer rejected or could not assign to a sample",
        lambda file: is_rejected(file.name),
    )
    for file in sieve.files:
        with closing(single_records(file.path, origin)) as records:
            file.head = list(islice(records, _PROBES))
    sieve.leave_out("empty files", lambda file: not file.head)
    if not sieve.files[0].head:
        return [sieve.files[0].lane], sieve.notes
    sieve.leave_out("the designs themselves", lambda file: _is_design_file(file, origin))
    of_reads = {molecule(read) for file in sieve.files if file.longest > _LONGEST_INDEX for read in file.head}
    sieve.leave_out(
        "index or UMI reads",
        lambda file: (
            file.longest <= _LONGEST_INDEX and (molecule(file.head[0]) in of_reads or is_named_index(file.path))
        ),
    )
    links = _links(sieve.files, lambda file: file.head)
    if _may_hide_kin(sieve.files, links):
        links = _links(sieve.files, lambda file: _counted(file, origin))
    _drop_copies(sieve, links)
    _pair_mates(sieve, links, merge)
    sieve.notes += _of_samples(sieve.files)
    return [file.lane for file in sieve.files], sieve.notes


def _is_design_file(file: _File, origin: Origin) -> bool:
    if file.head[0].qualities is not None:
        return False
    designs = origin.references()
    by_name, sequences = dict(designs), {sequence for _, sequence in designs}
    found = [(by_name.get(record.id, "-"), record.sequence.upper()) for record in file.head]
    in_order = [(design, own) for (_, design), (_, own) in zip(designs, found, strict=False)]
    # Another version of the design file may have the primers or lack them, and may have other names.
    alike = [sum(design in own or own in design for design, own in pairs) for pairs in (found, in_order)]
    return max(*alike, len(sequences & {own for _, own in found})) >= _NEARLY_ALL * len(found)


def _counted(file: _File, origin: Origin) -> Iterator[Record]:
    for record in single_records(file.path, origin):
        file.reads += 1
        yield record


def _links(files: list[_File], records: Callable[[_File], Iterable[Record]]) -> list[_Link]:
    probes: dict[str, list[tuple[_File, Record]]] = defaultdict(list)
    for file in files:
        for name, record in {molecule(record): record for record in file.head}.items():
            probes[name].append((file, record))
    links = []
    for whole in files:
        found: dict[_File, dict[str, Pair]] = defaultdict(dict)
        for record in records(whole):
            for part, probe in probes.get(molecule(record), ()):
                found[part].setdefault(probe.id, (probe, record))
        for part in (part for part in files if part is not whole):
            named = _named_as_mates(part, whole)
            by_name = list(found[part].values()) if part in found else []
            if (kin := kinship(by_name, named)) != Kin.NONE:
                links.append(_Link(part, whole, kin, len(by_name) / len({probe.id for probe in part.head})))
            elif (kin := _kin_in_order(part, whole)) != Kin.NONE:
                links.append(_Link(part, whole, kin, 1.0))
    return links


def _kin_in_order(one: _File, other: _File) -> Kin:
    """A tool may have renamed the reads, and kept their order."""
    first, second = one.head[0].sequence, other.head[0].sequence
    if first in second or second in first or _differ_in_a_number(one, other):
        return kinship(list(zip(one.head, other.head, strict=False)), False)
    return Kin.NONE


def _differ_in_a_number(one: _File, other: _File) -> bool:
    return one.lane.reads.replace("2", "1") == other.lane.reads.replace("2", "1")


def _named_as_mates(one: _File, other: _File) -> bool:
    if not _differ_in_a_number(one, other):
        return False
    from_archive = re.match(r"[SED]RR\d", one.head[0].id)
    return bool(from_archive) or {mate_number(one.path), mate_number(other.path)} == {"1", "2"}


def _may_hide_kin(files: list[_File], links: list[_Link]) -> bool:
    """A sorted, filtered or joined copy shows only in the whole files. A sequencer's own series is spared that pass."""
    mated = {link.part for link in links if link.kin == Kin.MATE}
    series = {re.sub(r"\d+", "", file.lane.reads) for file in files}
    lone_second = any(mate_number(file.path) == "2" and file not in mated for file in files)
    return len(series) > 1 or lone_second or any(link.kin == Kin.COPY for link in links)


def _drop_copies(sieve: _Sieve, links: list[_Link]) -> None:
    """The file that stays is the one with the most reads, and then with the most of each read."""

    def worth(file: _File) -> tuple[int, bool, float, int]:
        return file.reads, bool(file.head[0].qualities), mean(map(len, file.head)), -place[file]

    place = {file: k for k, file in enumerate(sieve.files)}
    copies = [link for link in links if link.kin == Kin.COPY]
    kept = {
        link.part: link.whole for link in copies if link.share >= _NEARLY_ALL and worth(link.whole) > worth(link.part)
    }
    for link in copies:
        if link.share > _SOME and not {link.part, link.whole} & set(kept):
            raise DamagepathError(
                f"{link.part.path} and {link.whole.path}: these files have some of their reads in common, which would "
                "count twice. Give only one of them, or the file that both were made from."
            )
    if kept:
        pairs = (f"{part.name} (in {whole.name})" for part, whole in kept.items())
        sieve.notes.append(f"Left out as reads that another file has too: {listed(pairs, 3)}.")
        sieve.files = [file for file in sieve.files if file not in kept]


def _pair_mates(sieve: _Sieve, links: list[_Link], merge: bool) -> None:
    def order(file: _File) -> tuple[str, int]:
        return mate_mark(file.head[0]) or mate_number(file.path) or "1", place[file]

    place, seconds = {file: k for k, file in enumerate(sieve.files)}, []
    for link in links:
        if link.kin == Kin.MATE and link.part in place and link.whole in place:
            first, second = sorted((link.part, link.whole), key=order)
            if second not in seconds:
                seconds.append(second)
                first.lane = replace(first.lane, reads2=first.lane.reads2 or second.lane.reads * merge)
    if seconds and not merge:
        names = listed((file.name for file in seconds), 3)
        sieve.notes.append(f"{names}: taken for mates, which only `reads.mates: merge` uses.")
    sieve.files = [file for file in sieve.files if file not in seconds]


def _of_samples(files: list[_File]) -> list[str]:
    """A pattern chooses its files, and so may pool several samples. A folder just holds them."""
    by_source: dict[str, list[_File]] = defaultdict(list)
    for file in files:
        by_source[file.lane.source].append(file)
    notes = []
    for source, own in by_source.items():
        if source and own[0].lane.expected_reads and len(own) > 1:
            raise DamagepathError(f"{source}: expected_reads is for one file, and this row has {len(own)}.")
        if len(samples := _samples(own)) > 1:
            if source and Path(source).is_dir():
                raise DamagepathError(
                    f"{source}: the folder seems to hold {len(samples)} samples. To pool them, give a pattern such as "
                    f"'{Path(source).name}/*'. {sheet_for(samples)}"
                )
            if sum(bool(_SAMPLE_NUMBER.search(name)) for name in samples) > 1:
                notes.append(f"These samples are pooled as one library, as they were given: {listed(samples, 4)}.")
    return notes


def _samples(files: list[_File]) -> dict[str, list[Path]]:
    """By the files' names, and by the barcodes that their reads name."""
    barcodes = {file: _barcode(file) for file in files}
    several = len(set(barcodes.values()) - {""}) > 1
    samples = defaultdict(list)
    for file in files:
        name, barcode = sample_of(file.path), barcodes[file] * several
        parts = [name, *[barcode] * (barcode not in name)]
        samples["_".join(filter(None, parts))].append(file.path)
    short = {re.sub(r"_R1(?=_|$)", "", name): paths for name, paths in samples.items()}
    return short if len(short) == len(samples) else samples


def _barcode(file: _File) -> str:
    found = (_BARCODE.search(record.comment or "") for record in file.head)
    return next((code for code, _ in Counter(each[1] or each[2] for each in found if each).most_common(1)), "")
