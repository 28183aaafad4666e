import shutil
import subprocess

import matplotlib.image
import numpy as np
import pandas as pd
import pytest

from damagepath.report.figures import style

NAME = "Tag 7, 70 °C, Δτ проба"


def save(folder):
    def draw():
        figure = style.new_figure(1.5)
        figure.subplots().set(title=NAME, xlim=(-1, 1))
        figure.text(0.5, 0.5, "AVATAR Ωμ", weight="bold")
        return figure, pd.DataFrame({"library": [NAME]})

    style.save_figures({"figure": draw}, folder, simulated=True)
    return matplotlib.image.imread(folder / "figure.png")


@pytest.mark.filterwarnings("error:Glyph")
def test_cut_down_fonts_draw_what_the_whole_ones_do(tmp_path, monkeypatch):
    assert style.font_settings()
    cut_down = save(tmp_path / "cut-down")
    monkeypatch.setattr(style, "font_settings", dict)
    assert np.array_equal(cut_down, save(tmp_path / "whole"))


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")
def test_a_name_in_any_alphabet_stays_text_in_the_pdf(tmp_path):
    save(tmp_path)
    assert NAME in subprocess.check_output(["pdftotext", tmp_path / "figure.pdf", "-"], encoding="utf-8")
