"""ENA's file report: which files a run has, and their sizes and checksums."""

import csv
from dataclasses import dataclass
from urllib.parse import urlencode

from damagepath.errors import DamagepathError, listed
from damagepath.sources.transfer import Client, RemoteFile, TransientError

# Always named, because the default columns are not what ENA documents.
_FIELDS = ("run_accession", "read_count", "fastq_ftp", "fastq_md5", "fastq_bytes")


@dataclass(frozen=True)
class Run:
    accession: str
    read_count: int | None
    files: dict[str, RemoteFile]

    def mate(self, number: int) -> RemoteFile:
        """Chosen by name, since a file of unpaired reads may stand first. Alone, that file is read 1."""
        paired = self.files.get(f"{self.accession}_{number}.fastq.gz")
        single = self.files.get(f"{self.accession}.fastq.gz") if number == 1 else None
        if found := paired or single:
            return found
        raise DamagepathError(
            f"{self.accession}: ENA has no FASTQ file for read {number} (it lists: {listed(self.files) or 'none'}). "
            + ("Set `reads.mates` to r1." if self.files and number == 2 else "Give the reads as a local file.")
        )

    def check_count(self, expected: int) -> None:
        # ENA counts pairs in some projects, and both mates in others.
        if expected and self.read_count is not None and self.read_count not in (expected, 2 * expected):
            raise DamagepathError(
                f"{self.accession}: ENA reports {self.read_count:,} reads, but the sample sheet expects "
                f"{expected:,} (or {2 * expected:,} with mates), so this is another run. Correct the accession."
            )


def look_up(client: Client, accession: str, report_url: str, files_url: str) -> Run:
    query = {"accession": accession, "result": "read_run", "format": "tsv", "fields": ",".join(_FIELDS)}
    url = f"{report_url}?{urlencode(query)}"

    def request() -> list[dict[str, str]]:
        with client.get(url) as response:
            reader = csv.DictReader(response.text.splitlines(), delimiter="\t", restval="")
        if reader.fieldnames and not set(_FIELDS) <= set(reader.fieldnames):
            raise TransientError("the reply is not a file report")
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
    files = {
        path.rpartition("/")[2]: RemoteFile(f"{files_url.rstrip('/')}/{path.partition('/')[2]}", "md5", md5, int(size))
        for path, md5, size in zip(paths, checksums, sizes, strict=True)
    }
    count = rows[0]["read_count"]
    return Run(accession, int(count) if count.isdigit() else None, files)
