import hashlib
import random
import ssl
import subprocess
import threading
import time
from email.utils import formatdate
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from damagepath.errors import DamagepathError
from damagepath.settings.stages import DownloadSettings
from damagepath.sources.downloads import fetch_designs, fetch_reads
from tests.helpers import typed
from tests.simulators.ena import serve

RUN, NAME = "ERR12033803", "ERR12033803_1.fastq.gz"
CONTENT = {suffix: random.Random(suffix).randbytes(400_000) for suffix in ("", "_1", "_2")}


@pytest.fixture
def ena(tmp_path):
    for suffix, content in CONTENT.items():
        (tmp_path / f"served{suffix}").write_bytes(content)
    with serve() as stand_in:
        stand_in.add_run(RUN, 200, {suffix: tmp_path / f"served{suffix}" for suffix in CONTENT})
        yield stand_in


@pytest.fixture
def target(tmp_path):
    return tmp_path / "downloads" / NAME


def fetch(ena, target, mate=1, expected=100, run=RUN, **settings):
    needed = {str(target): "ENA", str(target.with_name("other.fastq.gz")): "ENA too"}
    fetch_reads(
        run,
        mate,
        expected,
        target,
        typed(DownloadSettings, **ena.addresses(), **{"attempts": 3, "backoff": 0} | settings),
        needed,
    )
    return target.read_bytes()


def file_requests(ena):
    return [wanted for name, wanted in ena.requests if name == NAME]


@pytest.mark.parametrize("mate", [1, 2])
def test_the_mate_is_chosen_by_name_among_three_files(ena, target, mate):
    assert fetch(ena, target, mate) == CONTENT[f"_{mate}"]
    assert [name for name, _ in ena.requests] == ["report", f"{RUN}_{mate}.fastq.gz"]


def test_a_single_end_run_has_read_one_only(ena, target):
    ena.add_run("SRR000001", 100, {"": ena.files[f"{RUN}.fastq.gz"]})
    with pytest.raises(DamagepathError, match="no FASTQ file for read 2"):
        fetch(ena, target, mate=2, run="SRR000001")
    assert fetch(ena, target, run="SRR000001") == CONTENT[""]


@pytest.mark.parametrize("where", ["report", NAME])
@pytest.mark.parametrize("fault", ["500", "403", "404", "drop", "cut", "empty", "html", "xml"])
def test_a_passing_fault_is_retried(ena, target, where, fault):
    ena.faults[where] = [fault, fault]
    assert fetch(ena, target) == CONTENT["_1"] and not ena.faults[where]


@pytest.fixture
def waits(monkeypatch):
    monkeypatch.setattr("damagepath.sources.client.time.sleep", (seconds := []).append)
    return seconds


def test_waits_double_and_obey_retry_after(ena, target, waits):
    ena.faults["report"] = ["429 1", "500", "500", "503 600", f"503 {formatdate(time.time() + 900, usegmt=True)}"]
    fetch(ena, target, attempts=6, backoff=0.25)
    assert waits == [1, 0.5, 1, 600, pytest.approx(900, abs=10)]


@pytest.mark.parametrize("where, fault", [("report", "drop"), ("report", "503"), (NAME, "404"), (NAME, "drop")])
def test_the_defaults_ride_out_a_quarter_of_an_hour(ena, target, waits, caplog, where, fault):
    usual = DownloadSettings.default()
    ena.faults[where] = [fault] * (usual.attempts - 1)
    with caplog.at_level("INFO"):
        assert fetch(ena, target, attempts=usual.attempts, backoff=usual.backoff) == CONTENT["_1"]
    assert sum(waits) > 900 and "waiting 120 s before try" in caplog.text


def test_no_network_is_told_within_a_minute_unless_there_was_one_just_now(target, waits):
    usual = DownloadSettings.default()
    with serve() as gone:
        pass
    with pytest.raises(DamagepathError, match="cannot be reached"):
        fetch(gone, target, attempts=usual.attempts, backoff=usual.backoff)
    assert 20 < sum(waits) < 60
    target.parent.mkdir()
    target.with_name("other.fastq.gz.md5").touch()
    with pytest.raises(DamagepathError, match="gave up"):
        fetch(gone, target, attempts=usual.attempts, backoff=usual.backoff)
    assert sum(waits) > 900


@pytest.mark.parametrize("fault", ["empty", "xml", "html", "403", "416"])
def test_a_bad_reply_keeps_what_has_arrived(ena, target, fault):
    ena.faults[NAME] = ["short", fault]
    assert fetch(ena, target) == CONTENT["_1"] and file_requests(ena)[1:] == ["bytes=200000-"] * 2


def test_after_a_wrong_copy_tries_that_make_progress_are_no_failures(ena, target):
    ena.faults[NAME] = ["short", "short", "corrupt", *["short"] * 6]
    assert fetch(ena, target) == CONTENT["_1"]


def test_a_server_that_always_cuts_and_corrupts_is_given_up(ena, target):
    ena.faults[NAME] = ["short", "corrupt"] * 50
    with pytest.raises(DamagepathError, match="MD5 checksum, in 4 copies"):
        fetch(ena, target)


@pytest.mark.parametrize("fault", ["500", "403", "400", "html"])
def test_a_verified_file_is_used_while_the_report_fails(ena, target, waits, fault):
    fetch(ena, target)
    ena.faults["report"] = [fault] * 9
    assert fetch(ena, target) == CONTENT["_1"] and not waits
    target.write_bytes(b"changed")
    with pytest.raises(DamagepathError):
        fetch(ena, target)


def test_a_run_with_a_third_file_stops_and_names_them(ena, target):
    ena.add_run(RUN, 200, dict.fromkeys(["_1", "_2", "_3"], ena.files[NAME]))
    with pytest.raises(DamagepathError, match=r"index reads.*_1.fastq.gz.*_2.fastq.gz.*_3.fastq.gz"):
        fetch(ena, target)


def test_a_lone_file_of_subreads_is_read_one(ena, target):
    ena.add_run("SRR000001", 100, {"_subreads": ena.files[NAME]})
    assert fetch(ena, target, run="SRR000001") == CONTENT["_1"]


def test_the_count_may_include_unpaired_reads_only_where_there_are_some(ena, target):
    ena.rows[RUN]["read_count"] = "237"
    assert fetch(ena, target) == CONTENT["_1"]
    ena.add_run(RUN, 237, dict.fromkeys(["_1", "_2"], ena.files[NAME]))
    with pytest.raises(DamagepathError, match="reports 237 reads"):
        fetch(ena, target)


@pytest.mark.parametrize("fault", ["cut", "short"])
def test_a_cut_download_resumes(ena, target, fault):
    ena.faults[NAME] = [fault]
    assert fetch(ena, target) == CONTENT["_1"]
    assert file_requests(ena)[1].startswith("bytes=") and file_requests(ena)[1] != "bytes=0-"


def test_a_server_that_ignores_range_does_not_double_the_file(ena, target):
    ena.faults[NAME] = ["cut", "ignore_range"]
    assert fetch(ena, target) == CONTENT["_1"] and len(file_requests(ena)) == 2


@pytest.mark.parametrize(
    "fault, cause",
    [("corrupt", "MD5"), ("empty", "was empty"), ("html", "HTML page"), ("500", "status 500"), ("404", "404")],
)
def test_a_lasting_fault_is_named_and_leaves_no_file(ena, target, fault, cause):
    ena.faults[NAME] = [fault] * 3
    with pytest.raises(DamagepathError, match=f"{NAME}.*{cause}"):
        fetch(ena, target)
    assert not list(target.parent.glob("ERR*"))


@pytest.mark.parametrize(
    "change, cause",
    [
        (None, "does not list this run"),
        ({"read_count": "2000000"}, "reports 2,000,000 reads, but the sample sheet expects 100"),
        ({"fastq_md5": "abc"}, "3 files, 1 checksums"),
        ({"fastq_md5": "", "fastq_ftp": "", "fastq_bytes": ""}, "no FASTQ file"),
    ],
)
def test_a_report_that_does_not_fit_stops_before_the_download(ena, target, change, cause):
    ena.rows = {RUN: ena.rows[RUN] | change} if change else {}
    with pytest.raises(DamagepathError, match=f"{RUN}.*{cause}"):
        fetch(ena, target)
    assert not file_requests(ena) and not target.exists()


def test_a_kept_file_is_verified_and_fetched_again_only_if_wrong(ena, target):
    fetch(ena, target)
    fetch(ena, target)
    assert len(file_requests(ena)) == 1
    target.write_bytes(CONTENT["_2"])
    assert fetch(ena, target) == CONTENT["_1"]


def test_a_whole_partial_file_needs_no_second_download(ena, target):
    target.parent.mkdir()
    target.with_name(NAME + ".part").write_bytes(CONTENT["_1"])
    assert fetch(ena, target) == CONTENT["_1"] and file_requests(ena) == ["bytes=400000-"]


def test_without_a_network_it_says_where_files_go_and_then_takes_them(target, caplog):
    with serve() as gone:
        pass
    with pytest.raises(DamagepathError, match=rf"(?s)cannot be reached.*{target}.*other\.fastq\.gz"):
        fetch(gone, target)
    target.parent.mkdir()
    target.write_bytes(b"by hand")
    assert fetch(gone, target) == b"by hand" and "cannot be reached to verify" in caplog.text


def test_designs_are_held_to_their_sha256(ena, target):
    url, settings = f"{ena.url}/{NAME}", typed(DownloadSettings, attempts=2, backoff=0)
    with pytest.raises(DamagepathError, match="SHA256"):
        fetch_designs(url, "0" * 64, target, settings, {})
    assert not list(target.parent.glob("ERR*"))
    fetch_designs(url, hashlib.sha256(CONTENT["_1"]).hexdigest(), target, settings, {})
    assert target.read_bytes() == CONTENT["_1"]


@pytest.fixture
def https(tmp_path, monkeypatch):
    """The address of a file on loopback, under a certificate that nobody vouches for; and that certificate."""
    (tmp_path / "designs.fasta").write_bytes(CONTENT[""])
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    monkeypatch.setattr("damagepath.sources.client.time.sleep", lambda _: pytest.fail("it was tried again"))
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"https://127.0.0.1:{server.server_port}/designs.fasta", certificate
        server.shutdown()


def test_a_certificate_that_is_not_trusted_stops_at_once_and_the_advice_works(https, target, monkeypatch):
    (url, certificate), checksum = https, hashlib.sha256(CONTENT[""]).hexdigest()
    download = partial(fetch_designs, url, checksum, target, DownloadSettings.default(), {})
    with pytest.raises(DamagepathError, match=r"certificate is not trusted \(self.signed.*REQUESTS_CA_BUNDLE"):
        download()
    for unusable in (certificate.with_name("absent.pem"), certificate.with_name("designs.fasta")):
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(unusable))
        with pytest.raises(DamagepathError, match=f"{unusable.name}: no certificate can be read.*REQUESTS_CA_BUNDLE"):
            download()
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
    download()
    assert target.read_bytes() == CONTENT[""]
