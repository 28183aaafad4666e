"""A stand-in for ENA on loopback, with the faults that its users have met. For tests and rehearsals."""

import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from damagepath.files.checksums import file_checksum


@dataclass
class StandIn:
    """What is served. `faults` has, for a file name or "report", what goes wrong with the next requests:

    a status code, alone or with its Retry-After after a space; or one of "drop", "cut", "short", "empty", "html",
    "xml", "corrupt" and "ignore_range".
    """

    url: str = ""
    files: dict[str, Path] = field(default_factory=dict)
    rows: dict[str, dict[str, str]] = field(default_factory=dict)
    faults: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    # The name and Range header of every request.
    requests: list[tuple[str, str]] = field(default_factory=list)

    def add_run(self, accession: str, read_count: int, files: dict[str, Path]) -> None:
        """`files` is keyed by what follows the accession in a name: "_1", "_2" or nothing."""
        named = {f"{accession}{suffix}.fastq.gz": path for suffix, path in files.items()}
        folder = f"ftp.sra.ebi.ac.uk/vol1/fastq/{accession[:6]}/0{accession[-2:]}/{accession}"
        self.files |= named
        self.rows[accession] = {
            "run_accession": accession,
            "read_count": str(read_count),
            "fastq_ftp": ";".join(f"{folder}/{name}" for name in named),
            "fastq_md5": ";".join(file_checksum(path, "md5") for path in named.values()),
            "fastq_bytes": ";".join(str(path.stat().st_size) for path in named.values()),
        }

    def addresses(self) -> dict[str, str]:
        """The `download` settings that lead here."""
        return {
            "ena_report_url": f"{self.url}/report",
            "ena_files_url": self.url,
            "designs_url": f"{self.url}/designs.fasta",
        }

    def report(self, query: dict[str, list[str]]) -> bytes:
        # ENA does not always keep the order asked for.
        fields = query["fields"][0].split(",")[::-1]
        rows = [[row[name] for name in fields] for key, row in self.rows.items() if key == query["accession"][0]]
        return "".join("\t".join(cells) + "\n" for cells in [fields, *rows]).encode()


@contextmanager
def serve() -> Iterator[StandIn]:
    stand_in = StandIn()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            with suppress(ConnectionError):
                _answer(self, stand_in)

        def log_message(self, *_: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        stand_in.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield stand_in
        finally:
            server.shutdown()


def _answer(request: BaseHTTPRequestHandler, stand_in: StandIn) -> None:
    address, wanted = urlsplit(request.path), request.headers.get("Range", "")
    name = address.path.rpartition("/")[2]
    stand_in.requests.append((name, wanted))
    fault = stand_in.faults[name].pop(0) if stand_in.faults[name] else ""
    status, headers, body = 200, {}, b""
    if fault == "drop":
        return
    if fault[:3].isdigit():
        status, headers = int(fault[:3]), {"Retry-After": fault[4:]} if fault[4:] else {}
    elif fault == "xml":
        body = b'<?xml version="1.0"?><Error><Code>InternalError</Code></Error>'
    elif fault == "html":
        body = b"<!DOCTYPE html><html><body>Index of /vol1</body></html>"
    elif name != "report" and name not in stand_in.files:
        status = 404
    elif fault != "empty":
        body = stand_in.report(parse_qs(address.query)) if name == "report" else stand_in.files[name].read_bytes()
        body = body[::-1] if fault == "corrupt" else body
        if wanted and fault != "ignore_range":
            start = int(wanted.removeprefix("bytes=").rstrip("-"))
            headers = {"Content-Range": f"bytes {start}-{len(body) - 1}/{len(body)}"}
            status, body = (206, body[start:]) if start < len(body) else (416, b"")
    sent = body[: len(body) // 2] if fault in ("cut", "short") else body
    request.send_response(status)
    for header, value in {**headers, "Content-Length": str(len(body if fault == "cut" else sent))}.items():
        request.send_header(header, value)
    request.end_headers()
    request.wfile.write(sent)
