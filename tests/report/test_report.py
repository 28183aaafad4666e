import re

import numpy as np
import pandas as pd
import pytest

from damagepath import profile
from damagepath.cohort.agreement import FATES
from damagepath.designs.contexts import MEDIATORS
from damagepath.files.schemas import SCHEMAS
from damagepath.files.tables import write_table, write_tsv
from damagepath.mode import Mode
from damagepath.report.figures import pathways as pathway_figures
from damagepath.report.figures.groups import write_figures
from damagepath.report.pages.workflow import write_report
from damagepath.settings.schema import defaults
from damagepath.simulate.world import random_pool
from damagepath.steps.on_request import forecast, recover
from damagepath.stored import Stored
from tests.helpers import fastq
from tests.report.browser import in_browser, needs_chromium

NAME = '<b id="mine">$x_1$ & co</b>'


def blank(kind, rows):
    zero = {"string": "", "bool": False}
    return pd.DataFrame({field.name: [zero.get(str(field.type), 0)] * rows for field in SCHEMAS[kind]})


def pathways(count):
    rng = np.random.default_rng(count)
    found = np.isin(np.arange(320), rng.permutation(np.arange(2, 320, 5))[:count])
    alpha, beta = rng.normal(0.002, 0.003, 320), rng.uniform(3, 12, 320) * found
    estimates = {
        "alpha": alpha,
        "alpha_se": 3e-4,
        "beta": beta,
        "beta_se": 1.0,
        "effect": alpha * beta,
        "effect_se": 0.004,
    }
    return blank("pathways", 320).assign(mediator=MEDIATORS, selected=found, significant=found, **estimates)


@pytest.mark.parametrize("count", [0, 1, 60])
def test_the_diagram_has_a_clear_label_for_every_pathway(count):
    figure, table = pathway_figures.diagram(
        pathways(count), pd.Series({"exposure": "gc", "gamma": 0.2, "gamma_se": 0.1})
    )
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(table) == count and set(table["mediator"]) <= {text.get_text() for text in figure.axes[0].texts}
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


@pytest.fixture(params=[0, 60])
def page(request, tmp_path):
    """A real profile of a few reads, to which a fit is added."""
    pool = random_pool(20, seed=1)
    (tmp_path / "r.fq").write_text(fastq(pool * 3 + random_pool(60, seed=2)))
    (tmp_path / "other.fq").write_text(fastq(pool * 2))
    sheet = pd.DataFrame({"library": ["day0", "day7"], "reads": [tmp_path / "r.fq", tmp_path / "other.fq"]})
    profile(pool, samples=sheet, out=tmp_path, min_assigned=0.1)
    for step in (recover, forecast):
        step(stored := Stored(tmp_path), defaults())
    tables = {
        "predictors": pd.DataFrame({"oligo": list("abc"), NAME: [1, 2, 3]}),
        "pathways": pathways(request.param),
        "summary": blank("summary", 1).assign(exposure=NAME, simulated=False),
        "diagnostics": blank("diagnostics", 0),
        "agreement": blank("agreement", len(FATES)).assign(fate=FATES),
    }
    for kind, table in tables.items():
        write_table(table, stored[kind], kind, {}, inputs=[{"file": NAME, "bytes": 1, "sha256": "0"}], notes=[NAME])
    write_figures(stored, ["pathways"], declared_simulated=False)
    config = defaults() | {"designs": NAME}
    write_report(stored, OnlyPathways(fitted=True), config, tmp_path / "figures", tmp_path / "report.html")
    return tmp_path / "report.html"


class OnlyPathways(Mode):
    def tables(self):
        return [*super().tables(), "predictors"]

    def groups(self):
        return ["pathways"]


def test_the_page_stands_alone_and_names_stay_text(page):
    html = page.read_text()
    assert '<b id="mine">' not in html and html.count("&lt;b id=") >= 4
    assert all(link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="([^"]*)"', html))
    assert "Only 50% of library day0" in html


@needs_chromium
def test_in_a_browser_images_load_and_tables_sort_by_number(page):
    values, images, folded = in_browser(
        page,
        """const table = document.querySelector("#mediators");
        table.tHead.rows[0].cells[1].click();
        const values = [...table.tBodies[0].rows].map(row => Number(row.cells[1].dataset.value));
        return [values, [...document.images].map(i => i.naturalWidth), !document.querySelector("#paper-part").open];""",
    )
    # Without a pathway two figures are empty, and the page has a sentence in their place.
    assert values == sorted(values) and all(images) and len(images) == (2 if "lists no" in page.read_text() else 4)
    assert folded


def test_a_spreadsheet_runs_nothing_from_an_export(tmp_path):
    write_tsv(pd.DataFrame({"=name": ["=1+1", "@x", "001", "a\tb"], "effect": [-1, 2, 3, 4]}), tmp_path / "t.tsv")
    assert (tmp_path / "t.tsv").read_text() == "'=name\teffect\n'=1+1\t-1\n'@x\t2\n001\t3\n\"a\tb\"\t4\n"
