"""Measures what a reader would see as a fault in a figure."""

import itertools


def layout_faults(figure):
    texts = [*figure.texts, *(text for legend in figure.legends for text in legend.texts)]
    for axes in figure.axes:
        texts += [axes._left_title, *axes.texts, *(axes.get_legend().texts if axes.get_legend() else [])]
        for axis in [axes.xaxis, axes.yaxis] * axes.axison:
            low, high = sorted(axis.get_view_interval())
            texts += [axis.label, *(tick.label1 for tick in axis.get_major_ticks() if low <= tick.get_loc() <= high)]
    boxes = [(text.get_text(), text.get_window_extent()) for text in texts if text.get_text() and text.get_visible()]
    faults = [f"{a} overlaps {b}" for (a, one), (b, other) in itertools.combinations(boxes, 2) if one.overlaps(other)]
    faults += [f"{text} is markup" for text, _ in boxes if "\\math" in text]
    return faults + [f"{text} is clipped" for text, box in boxes if figure.bbox.count_contains(box.corners()) < 4]


def check_layout(figure):
    assert layout_faults(figure) == []
    for axes in figure.axes:
        if axes.axison and axes.get_label() != "<colorbar>":
            assert axes.get_xlabel()
            shared = axes.get_shared_y_axes().get_siblings(axes)
            named = any(label.get_text()[:1].isalpha() for each in shared for label in each.get_yticklabels())
            assert named or any("(" in each.get_ylabel() for each in shared)
