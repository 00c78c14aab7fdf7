"""Figures on other screens than ours, and under other settings."""

import json

import matplotlib as mpl
import numpy as np
import pytest
from bs4 import BeautifulSoup
from matplotlib.backends.backend_agg import FigureCanvasAgg

from adgrmode_book import phones
from adgrmode_study import read_parameters
from adgrmode_study.showing.display import Picture
from adgrmode_study.showing.figures import style


@pytest.fixture(autouse=True)
def nothing_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(phones, "KEPT", tmp_path)


def bars():
    figure, axes = style.panels(3, 2, 2)
    for ax in axes:
        for number in range(4):
            drawn = ax.barh(f"row {number}", 1 + number, label=f"a long name, number {number}")
            ax.bar_label(drawn, label_type="center")
    style.legend(figure)
    return Picture(figure, "Bars", "Three panels.")


def test_a_phone_gets_the_panels_stacked_with_nothing_cut():
    picture = bars()
    picture.png()
    narrow = phones.narrowed(picture.figure)
    FigureCanvasAgg(narrow).draw()
    whole = narrow.get_tightbbox()
    assert 0 <= whole.x0 < whole.x1 <= phones.WIDTH and whole.y0 >= 0
    for ax in narrow.axes:
        assert all(ax.bbox.contains(*text.get_window_extent().p0) for text in ax.texts)
    source = BeautifulSoup(phones.with_narrow_image(picture), "html.parser").picture.source
    wide, stacked = np.array(json.loads(source["data-panels"])).transpose(1, 0, 2)
    assert len(set(wide[:, 0])) == 2 and len(set(stacked[:, 0])) == 1
    assert np.all(np.diff(stacked[:, 1]) > stacked[:-1, 3])
    np.testing.assert_allclose(picture.figure.get_size_inches(), (8, 4.3))
    assert len(picture.figure.legends) == 1


def test_a_phones_image_follows_the_wide_one_and_keeps_every_name():
    def picture(height):
        figure, (ax,) = style.panels(1, 1, 1)
        ax.plot([0, height], label=style.literal("_mine"))
        style.legend(figure)
        return Picture(figure, "Line", "")

    first, again, other = (
        BeautifulSoup(phones.with_narrow_image(picture(height)), "html.parser").source["srcset"]
        for height in (1, 1, 2)
    )
    assert first == again != other and len(list(phones.KEPT.iterdir())) == 2
    (legend,) = phones.narrowed(picture(1).figure).legends
    assert [text.get_text().endswith("_mine") for text in legend.get_texts()] == [True]


def test_a_notebook_ignores_a_personal_matplotlibrc(monkeypatch):
    usual = bars().png()
    personal = {"font.size": 30, "axes.facecolor": "black", "text.usetex": True}
    for key, value in personal.items():
        monkeypatch.setitem(mpl.rcParamsOrig, key, value)  # as reading the file would
    with mpl.rc_context(personal | {"savefig.dpi": 77}):
        read_parameters({})
        assert bars().png() == usual
        assert mpl.rcParams["savefig.dpi"] == 77  # set by code
