from dataclasses import replace

import pytest

from repro.reporting.claims import (
    COLUMNS,
    Claim,
    Inputs,
    allowing_noise,
    claims_table,
    on_changed_inputs,
    within,
    within_share,
)


def claim(ours, inputs=Inputs.PRINTED, cause="Why not.", **flags):
    return Claim("one", "fig_1", "It is ten", within(10, ours, 0.5, "{:.1f} kW"), inputs, cause, **flags)


@pytest.mark.parametrize(
    ("made", "verdict"),
    [
        (claim(10.4), "reproduced"),
        (claim(10.4, decisive=True), "reproduced"),
        (claim(10.4, Inputs.STAND_IN), "consistent"),
        (claim(10.4, Inputs.STAND_IN, calibrated=True), "calibrated"),
        (claim(10.6, Inputs.STAND_IN, calibrated=True), "differs"),
        (claim(9.4), "differs"),
        (replace(claim(9.4), check=allowing_noise(claim(9.4).check, True, "noise")), "undecided"),
        (replace(claim(9.4), check=allowing_noise(claim(9.4).check, False, "noise")), "differs"),
        (replace(claim(10), check=allowing_noise(claim(10).check, True, "noise")), "reproduced"),
        (claim(float("nan")), "differs"),
        (claim(9.4, decisive=True), "contradicted"),
        (on_changed_inputs(claim(10)), "consistent"),
        (on_changed_inputs(claim(9.4, decisive=True)), "differs"),
    ],
)
def test_the_verdict_follows_from_the_finding(made, verdict):
    assert made.verdict == verdict


def test_the_cause_is_shown_only_for_a_disagreement():
    row = dict(zip(COLUMNS, claims_table([claim(12)]).iloc[0], strict=True))
    assert (row["paper"], row["ours"], row["tolerance"], row["note"]) == ("10.0 kW", "12.0 kW", "±0.5 kW", "Why not.")
    assert claims_table([claim(10)]).at[0, "note"] == ""


def test_a_share_is_of_the_papers_figure():
    assert [within_share(-100, ours, 0.2, "{}").agrees for ours in (-79, -81, -119, -121)] == [False, True, True, False]


@pytest.mark.parametrize(("claims", "message"), [([claim(1, cause="")], "no cause"), ([claim(1)] * 2, "share an id")])
def test_a_careless_table_is_refused(claims, message):
    with pytest.raises(ValueError, match=message):
        claims_table(claims)
