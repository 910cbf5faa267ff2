"""Draws every figure from the published tables, and measures what a reader would see as a fault."""

import io

import matplotlib as mpl
import pytest
from matplotlib.image import imread

from layout import check_layout, layout_faults
from repro.pipeline.results import Published
from repro.pipeline.study import find_study, study_names
from repro.pipeline.workspace import open_workspace
from repro.reporting.share_figure import holds_shares
from repro.reporting.style import DEVICE_COLOURS, caption, panels, retitled, side_by_side, to_png
from support import published

DECLARED = [(study, name) for study in study_names() for name in find_study(study).figures]


def drawn(study, name):
    if name == "plausible":
        return holds_shares(published(study, "findings"))
    return Published(open_workspace(study)).figure(name)


@pytest.mark.parametrize(
    ("study", "name"), [each for each in DECLARED if "toy" not in each]
)  # tests/notebooks has those
def test_no_text_overlaps_or_is_clipped_and_axes_have_units(study, name):
    check_layout(figure := drawn(study, name))
    assert len(figure.axes) < 10


def test_a_long_title_is_wrapped_and_the_figure_grows_by_it():
    figure = drawn("kl_chp", "fig_4")
    height, panel = figure.get_figheight(), figure.axes[0].bbox.height
    check_layout(retitled(figure, title := "Changed: " + ", ".join(["distance = 0.05"] * 12)))
    assert (caption(figure), figure.get_figheight() > height) == (title, True)
    assert figure.axes[0].bbox.height == pytest.approx(panel, rel=0.02)


def test_two_versions_of_a_figure_share_their_scale():
    left, right = (panels(title)[0] for title in ("Stored", "Changed\nNew"))
    left.axes[0].set_ylim(0, 5)
    right.axes[0].set_ylim(2, 9)
    height, width, _ = imread(io.BytesIO(side_by_side(left, right))).shape
    assert left.axes[0].get_ylim() == right.axes[0].get_ylim() == (0, 9)
    assert (width, height) == (2 * left.bbox.width, int(right.bbox.height))


def test_the_layout_check_sees_both_faults():
    figure, (axes,) = panels("W" * 80)
    axes.text(0.5, 0.5, "one")
    axes.text(0.5, 0.5, "two")
    figure.draw_without_rendering()
    assert [fault.split()[-1] for fault in layout_faults(figure)] == ["two", "clipped"]


def test_a_users_matplotlib_settings_change_nothing():
    plain = to_png(drawn("kl_chp", "fig_4"))
    with mpl.rc_context({"font.size": 30, "savefig.dpi": 20, "axes.facecolor": "red", "savefig.bbox": "tight"}):
        assert to_png(drawn("kl_chp", "fig_4")) == plain


def test_each_device_has_a_colour_of_its_own():
    assert len(set(DEVICE_COLOURS.values())) == len(DEVICE_COLOURS)
