import pandas as pd
import pytest
from jinja2 import Environment, PackageLoader

from damagepath import profile
from damagepath.report.pages import lookup
from damagepath.simulate.world import random_pool
from tests.helpers import fastq
from tests.report.browser import in_browser, needs_chromium

DESIGNS = pd.DataFrame({"oligo": ["a", "b", "c"], "sequence": ["ACGT", "GG", "TTA"], "length": [4, 2, 3]})
DEPTHS = pd.DataFrame(
    {
        "library": ["x"] * 3 + ["y"] * 3,
        "oligo": ["a", "b", "c"] * 2,
        "reads": [1, 2, 30_000, 4, 5, 90_000],
        "error_rate": [0.001, 0.02, 0.03, 0.001, 0.02, 0.07],
        "deletion_rate": [0, 0, 0.01, 0, 0, 0.05],
        "substitution_rate": 0.02,
        "insertion_rate": 0.0,
    }
)
ERRORS = pd.DataFrame(
    [("a", 3, 1, 0, 0), ("b", 0, 0, 2, 0), ("c", 1, 300.4, 2, 1)],
    columns=["oligo", "position", "deletions", "substitutions", "insertions"],
).assign(deleted=[1, 0, 300])
RECOVERY = DEPTHS[["library", "oligo"]].assign(distance=[0, 0, 0, 0, 0, 2])
LOOK = """const input = document.querySelector("#design"), found = document.querySelector("#found");
const look = async name => {
    const before = found.textContent;
    input.value = name;
    input.dispatchEvent(new Event("input"));
    while (found.textContent === before) await new Response("").text();
    return [...found.querySelectorAll("h3, p, td, .sites > div")].map(part => part.title || part.textContent);
};
return [await look("c"), await look("a")];"""


@needs_chromium
@pytest.mark.parametrize("most_bases, first", [(9, "a: 5 reads"), (6, "No design on this page has that name.")])
def test_a_design_shows_its_own_numbers_and_a_cut_pool_says_so(tmp_path, monkeypatch, most_bases, first):
    monkeypatch.setattr(lookup, "_MOST_BASES", most_bases)
    packed = lookup.pack_designs(DESIGNS.assign(duplicate_of=None), pd.Series(["x", "y"]), DEPTHS, ERRORS, RECOVERY)
    templates = Environment(loader=PackageLoader("damagepath.report", "pages"), autoescape=True)
    templates.filters["cell"] = str
    body = templates.get_template("lookup.html").render(lookup=packed)
    (tmp_path / "page.html").write_text(f"<meta charset='utf-8'><title></title><body>{body}</body>")
    last, other = in_browser(tmp_path / "page.html", LOOK)
    assert last[0] == "c: 120,000 reads" and "4.00% of bases deleted" in last[1] and "2.00% of bases sub" in last[1]
    none = "0 deleted, 0 substituted, 0 inserted"
    assert last[2:5] == [f"Base 1: {none}", "Base 2: 300 deleted, 2 substituted, 1 inserted", f"Base 3: {none}"]
    assert last[6:] == ["x", "30,000", "3.00%", "exact", "y", "90,000", "7.00%", "2 edits away"] and other[0] == first


def test_a_run_of_lost_bases_shows_at_each_of_them(tmp_path):
    pool = random_pool(30, seed=1)
    (tmp_path / "r.fq").write_text(fastq(pool * 5 + [pool[0][:40] + pool[0][59:]] * 14))
    assert profile(pool, tmp_path / "r.fq").table("design_errors").query("deleted > 0")["deleted"].tolist() == [14] * 19
