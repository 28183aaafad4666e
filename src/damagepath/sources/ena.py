"""ENA's file report: which files a run has, and their sizes and checksums."""

import csv
import re
from dataclasses import dataclass
from urllib.parse import urlencode

from damagepath.errors import DamagepathError, listed
from damagepath.settings.stages import DownloadSettings
from damagepath.sources.client import Client, TransientError
from damagepath.sources.transfer import RemoteFile

# Always named, because the default columns are not what ENA documents.
_FIELDS = ("run_accession", "read_count", "fastq_ftp", "fastq_md5", "fastq_bytes")
_NUMBERED = re.compile(r"_([0-9]+)\.fastq\.gz$")
# Unpaired reads may be shorter than paired ones, and so take this many times fewer bytes each.
_SIZE_SLACK = 5


@dataclass(frozen=True)
class Run:
    accession: str
    read_count: int | None
    files: dict[str, RemoteFile]

    def mate(self, number: int) -> RemoteFile:
        """Chosen by name, since a file of unpaired reads may stand first. A lone file without a number is read 1."""
        numbered = {int(found[1]): file for name, file in self.files.items() if (found := _NUMBERED.search(name))}
        if set(numbered) - {1, 2}:
            files = listed(f"{file.url} ({file.size:,} bytes)" for file in self.files.values())
            raise DamagepathError(
                f"{self.accession}: ENA has files beyond two mates, and does not say which are index reads: {files}. "
                "Download those with the inserts, usually the largest, and give them under reads and reads2."
            )
        if number in numbered:
            return numbered[number]
        if number == 1 and not numbered and len(self.files) == 1:
            return next(iter(self.files.values()))
        raise DamagepathError(
            f"{self.accession}: ENA has no FASTQ file for read {number} (it lists: {listed(self.files) or 'none'}). "
            + ("Set `reads.mates` to r1." if self.files and number == 2 else "Give the reads as a local file.")
        )

    def check_count(self, expected: int) -> None:
        """ENA counts pairs in some projects, and both mates in others. Unpaired reads come on top."""
        if not expected or self.read_count is None:
            return
        first, unpaired = (self.files.get(f"{self.accession}{suffix}.fastq.gz") for suffix in ("_1", ""))
        # Their number is not listed, but their file's size bounds it.
        spare = _SIZE_SLACK * expected * (unpaired.size or 0) / (first.size or 1) if first and unpaired else 0
        if not any(0 <= self.read_count - paired <= spare for paired in (expected, 2 * expected)):
            raise DamagepathError(
                f"{self.accession}: ENA reports {self.read_count:,} reads, but the sample sheet expects "
                f"{expected:,} (or {2 * expected:,} with mates), so this is another run. Correct the accession."
            )


def look_up(client: Client, accession: str, settings: DownloadSettings) -> Run:
    query = {"accession": accession, "result": "read_run", "format": "tsv", "fields": ",".join(_FIELDS)}
    url = f"{settings.ena_report_url}?{urlencode(query)}"

    def request() -> list[dict[str, str]]:
        with client.get(url) as response:
            reader = csv.DictReader(response.text.splitlines(), delimiter="\t", restval="")
        # Even an unknown run has a header line.
        if not set(_FIELDS) <= set(reader.fieldnames or ()):
            raise TransientError("the reply is not a file report" if reader.fieldnames else "the reply was empty")
        return [row for row in reader if row["run_accession"] == accession]

    rows = client.retry(url, request)
    if not rows:
        raise DamagepathError(f"{accession}: ENA does not list this run. Check the accession, and that it is public.")
    paths, checksums, sizes = (rows[0][field].split(";") if rows[0][field] else [] for field in _FIELDS[2:])
    if not len(paths) == len(checksums) == len(sizes) or not all(size.isdigit() for size in sizes):
        raise DamagepathError(
            f"{accession}: ENA lists {len(paths)} files, {len(checksums)} checksums and the sizes '{';'.join(sizes)}', "
            "so the files cannot be verified. Try again later, or give the reads as a local file."
        )
    host = settings.ena_files_url.rstrip("/")
    files = {
        path.rpartition("/")[2]: RemoteFile(f"{host}/{path.partition('/')[2]}", "md5", md5, int(size))
        for path, md5, size in zip(paths, checksums, sizes, strict=True)
    }
    count = rows[0]["read_count"]
    return Run(accession, int(count) if count.isdigit() else None, files)
