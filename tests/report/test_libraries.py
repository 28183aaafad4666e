"""The page of a profile with 1, 5 and 170 libraries, from copies of one library's tables."""

import io
import re
import sys

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from damagepath.files.tables import read_metadata, read_table, write_table
from damagepath.mode import OF_FORECAST, Mode
from damagepath.progress import UNFINISHED, Terminal
from damagepath.report.figures.groups import write_figures
from damagepath.report.pages.workflow import write_report
from damagepath.settings.schema import defaults
from damagepath.simulate.world import random_pool
from damagepath.stored import Stored
from tests.helpers import damagepath
from tests.report.browser import in_browser, needs_chromium

POOL = random_pool(60, seed=8, length=70)
FAULTY = "</script><b>faulty"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """The first design has 30 reads, and 12 of them a substitution at its base 21."""
    folder, rng, records = tmp_path_factory.mktemp("one"), np.random.default_rng(0), []
    for k, design in enumerate(POOL):
        for copy in range(30):
            at = 20 if k == 0 else rng.integers(5, 65)
            wrong = "ACGT".replace(design[at], "")[copy % 3] if k == 0 or copy % 2 else ""
            read = design[:at] + wrong + design[at + 1 :] if copy < 12 else design
            records.append(f"@r\n{read}\n+\n{''.join(rng.choice(list('5?F'), len(read)))}\n")
    (folder / "r.fq").write_text("".join(records))
    (folder / "d.fa").write_text("".join(f">{f'd{k}' if k else FAULTY}\n{design}\n" for k, design in enumerate(POOL)))
    result = damagepath("profile", "--designs", folder / "d.fa", "--reads", folder / "r.fq", "--out", folder)
    assert result.returncode == 0, result.stderr
    return folder, result.stderr


@pytest.fixture(scope="module", params=[1, 5, 170])
def report(request, original, tmp_path_factory):
    """The last library has three times the deletions."""
    stored, source = Stored(folder := tmp_path_factory.mktemp("many")), Stored(original[0])
    names = [f"A long name of a preservative at 65 degrees, tube {k}" for k in range(request.param)]
    notes = [f"Library {library} has under 1,000,000 reads, and is kept whole." for library in names]
    for kind in [*Mode().tables(), "coverage", "error_bases", "deletion_runs", "errors_a_read"]:
        table, inputs = source.read(kind), read_metadata(source[kind]).get("inputs", [])
        if kind in OF_FORECAST:
            table = table.assign(library=names[0])
        elif "library" in table:
            table = pd.concat([table.assign(library=library) for library in names], ignore_index=True)
        if kind == "accounting":
            table = table.assign(condition=[f"condition {k % 5}" for k in table.index], time=table.index // 15)
            table.loc[len(table) - 1, "deletion_rate"] *= 3
        write_table(table, stored[kind], kind, {}, notes=notes * (kind != "forecast"), inputs=inputs)
    for kind in ("positions", "qualities", "lengths", "fragments"):
        table = read_table(source.of(kind, "library"))
        for name in names:
            write_table(table.assign(library=name), stored.of(kind, name), kind, {}, library=name)
    write_figures(stored, Mode().groups(), declared_simulated=False)
    write_report(stored, Mode(), defaults(), folder / "figures", folder / "report.html")
    return folder, names


def test_the_terminal_has_only_the_answers(original):
    lines = [line for line in original[1].splitlines() if not line.endswith(UNFINISHED) and "ompil" not in line]
    assert len(lines) <= 8 and "per base (95 % interval" in original[1] and "kept whole" not in original[1]


def test_no_figure_is_cut_off_or_grows_with_the_libraries(report):
    images = {path.stem: np.asarray(Image.open(path).convert("L")) for path in report[0].glob("figures/*.png")}
    assert len(images) == 15
    for name, pixels in images.items():
        assert min(pixels[[0, -1]].min(), pixels[:, [0, -1]].min()) == 255 and len(pixels) < 1400, name


def test_the_page_says_each_thing_once_and_marks_the_outlier(report):
    page, names = (report[0] / "report.html").read_text(), report[1]
    assert page.count("kept whole") == 1 and "`" not in re.sub("(?s)<script.*?</script>", "", page)
    assert "No read is a fragment" in page and 'alt="Where molecules broke"' not in page
    assert page.count('class="number odd"') == (len(names) > 1)
    assert (f"1 of the {len(names)} does: {names[-1]} (deletions)" in page) == (len(names) > 1)


@needs_chromium
def test_in_a_browser_the_first_screen_fits_libraries_sort_and_designs_are_found(report):
    found = in_browser(
        report[0] / "report.html",
        """const table = document.querySelector("#libraries"), input = document.querySelector("#design");
        const heading = table && [...table.tHead.rows[0].cells].find(cell => cell.textContent === "Deleted, %");
        heading?.click(), heading?.click();
        const look = async name => {
            const before = document.querySelector("#found").textContent;
            input.value = name;
            input.dispatchEvent(new Event("input"));
            while (document.querySelector("#found").textContent === before) await new Response("").text();
            return document.querySelector("#found").innerText;
        };
        return {
            first: table?.tBodies[0].rows[0].cells[0].textContent,
            bottom: document.querySelector(".first").getBoundingClientRect().bottom,
            none: await look("no such design"),
            text: await look("FAULTY"),
            sites: [...document.querySelectorAll(".sites > div")].map(site => site.title),
        };""",
    )
    names = report[1]
    assert found.get("first") == (names[-1] if len(names) > 1 else None) and found["bottom"] < 640
    assert found["none"] == "No design has that name." and f"{FAULTY}: {30 * len(names):,} reads" in found["text"]
    assert [site for site in found["sites"] if ": 0 deleted, 0 substituted, 0 inserted" not in site] == [
        "Base 21: 0 deleted, 12 substituted, 0 inserted"
    ]


def test_progress_takes_one_line_on_a_terminal(monkeypatch):
    screen, terminal = io.StringIO(), Terminal()
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    for line in (f"1 of 2{UNFINISHED}", f"2 of 2{UNFINISHED}", "Done"):
        terminal.show(line)
    assert screen.getvalue() == "1 of 2 ...\r\x1b[K2 of 2 ...\r\x1b[KDone\n"


@needs_chromium
def test_in_a_browser_links_open_folds_and_designs_and_print_shows_everything(report):
    found = in_browser(
        report[0] / "report.html",
        """const found = document.querySelector("#found");
        const record = document.querySelector("#inputs").closest("details");
        const settled = async before => { while (found.textContent === before) await new Response("").text(); };
        const navigation = document.querySelector("nav").getBoundingClientRect().bottom, wasOpen = record.open;
        document.querySelector('nav a[href="#record"]').click();
        const link = document.querySelector("#worst a.design"), input = document.querySelector("#design");
        link.click();
        await settled("");
        const opened = found.querySelector("h3").textContent.startsWith(link.textContent), before = found.textContent;
        input.value = "d";
        input.dispatchEvent(new Event("input"));
        await settled(before);
        const byLink = record.open && !wasOpen;
        dispatchEvent(new Event("beforeprint"));
        const shut = [...document.querySelectorAll("body > details")].filter(fold => !fold.open).length;
        return [navigation < 200, byLink, opened, found.querySelectorAll("a.design").length > 1, !shut];""",
    )
    assert found == [True] * 5


def test_the_record_has_the_command_the_sheet_and_only_the_settings_that_were_used(original):
    page = (original[0] / "report.html").read_text()
    assert f"<title>damagepath report: {original[0].name}, d.fa" in page and "<pre>damagepath profile --designs" in page
    assert (
        "with damagepath " in page
        and "max_distance" in page
        and "replicates_by_setting" not in page
        and "tau" not in page.split("<pre>")[-1]
    )
    assert "ibrary library" not in page + original[1]
