"""From checks to the verdicts of claims and of findings."""

from dataclasses import replace

import pandas as pd
import pytest

from repro.errors import ReproError
from repro.reporting.blocks import block_names, with_blocks
from repro.reporting.checks import allowing_noise, within
from repro.reporting.claims import Claim, Inputs
from repro.reporting.findings import Cause, Finding, Proof, arithmetic, by_construction
from repro.reporting.shares import Share
from repro.reporting.summaries import conclusion, counts, provided
from repro.reporting.verdicts import judge, ungraded

PROOF = Proof("Add them up.", "None.", "No.")
TEN = Finding("ten", "It is ten", r"hour_\d", main=True)


def claim(ours, inputs=Inputs.PRINTED, name="hour_1", **flags):
    return Claim(name, "fig_1", "It is ten", within(10, ours, 0.5, "{:.1f} kW"), inputs, **flags)


def share(holds):
    return {"ten": Share(30, holds, 0, 0, False, "a high price")}


@pytest.mark.parametrize(
    ("made", "proof", "verdict"),
    [
        (claim(10.4), None, "reproduced"),
        (claim(10.4), PROOF, "reproduced"),
        (claim(10.4, Inputs.STAND_IN), None, "consistent"),
        (claim(10.4, Inputs.STAND_IN, calibrated=True), None, "calibrated"),
        (claim(10.6, Inputs.STAND_IN, calibrated=True), None, "differs"),
        (claim(9.4), None, "differs"),
        (claim(float("nan")), None, "differs"),
        (replace(claim(9.4), check=allowing_noise(claim(9.4).check, True, "noise")), PROOF, "undecided"),
        (claim(9.4), PROOF, "contradicted"),
        (claim(9.4, Inputs.STAND_IN), PROOF, "differs"),
    ],
)
def test_only_a_proof_on_printed_inputs_contradicts(made, proof, verdict):
    claims, findings = judge([made], [replace(TEN, proof=proof)], {})
    assert [*claims["verdict"], *findings["verdict"]] == [verdict] * 2
    assert (findings.at[0, "proof"] == "Add them up.") == (verdict == "contradicted")


def test_many_claims_count_as_one_finding_and_other_evidence_counts_apart():
    made = [claim(ours, name=f"hour_{hour}") for hour, ours in enumerate([10, 12, 12])]
    made += [claim(10, name="sum"), claim(10, name="trivial")]
    declared = [TEN, arithmetic("sum", "", "sum"), by_construction("trivial", "", "trivial", "It must.")]
    found = {name: count for name, count in counts(judge(made, declared, {})[1]).items() if count}
    assert found == {"differs": 1, "arithmetic": 1, "no evidence": 1}


@pytest.mark.parametrize(
    ("ours", "holds", "answer"), [(12, 24, "Yes, on our stand-ins"), (10, 23, "Undecided"), (10, 6, "Not in our runs")]
)
def test_the_share_outranks_the_configured_inputs(ours, holds, answer):
    findings = judge([claim(ours, Inputs.STAND_IN)], [TEN], share(holds))[1]
    assert conclusion(findings) == f"**{answer}.** *It is ten*: this holds on {holds} of 30 plausible sets of inputs."
    assert findings.at[0, "configured_verdict"] == ("consistent" if ours == 10 else "differs")


def test_what_our_copy_cannot_decide_is_untestable_whatever_the_runs_give():
    for ours in (10, 12):
        claims, findings = judge([claim(ours, Inputs.STAND_IN)], [replace(TEN, untestable=True)], share(30))
        assert [*claims["verdict"], *findings["verdict"]] == ["untestable"] * 2
        assert conclusion(findings).startswith("**Untestable.**")


def test_errata_stand_apart_from_errors_that_change_a_conclusion():
    grave = Finding("grave", "It is grave", "grave", proof=replace(PROOF, changes_conclusion=True))
    findings = judge([claim(12), claim(12, name="grave")], [replace(TEN, proof=PROOF), grave], {})[1]
    assert findings["severity"].tolist() == ["slip", "error"]


def test_a_threshold_from_a_direct_search_outranks_that_from_the_sets():
    made = claim(12, Inputs.STAND_IN)
    searched = replace(made, check=replace(made.check, depends_on="3 to 9 hours"))
    reasons = [
        judge([each], [TEN], share(holds))[1].at[0, "decided_by"]
        for each, holds in [(made, 15), (searched, 15), (searched, 0)]
    ]
    assert reasons == ["a high price", "3 to 9 hours", ""]


def test_a_fitted_finding_gets_no_share():
    row = judge([claim(10, Inputs.STAND_IN, calibrated=True)], [TEN], share(30))[1].iloc[0]
    assert row["verdict"] == "calibrated"
    assert pd.isna(row["holds_share"])


@pytest.mark.parametrize(
    ("ours", "cause", "note"),
    [
        (12, Cause("the load."), "A guess, not tried: the load."),
        (12, Cause("It is the load.", "loads"), "It is the load. See the table `loads`."),
        (12, None, "The cause is not known."),
        (10, Cause("the load."), ""),
    ],
)
def test_a_cause_cites_its_run_or_is_called_a_guess(ours, cause, note):
    assert judge([claim(ours)], [replace(TEN, cause=cause)], {})[0].at[0, "note"] == note


@pytest.mark.parametrize(
    ("claims", "findings", "message"),
    [([claim(1)] * 2, [TEN], "share an id"), ([claim(1)], [], "to 0 findings"), ([claim(1)], [TEN] * 2, "to 2")],
)
def test_a_careless_table_is_refused(claims, findings, message):
    with pytest.raises(ValueError, match=message):
        judge(claims, findings, {})


def test_a_block_is_renewed_and_the_text_around_it_stays():
    page = "A\n<!-- generated: one -->\nold\n<!-- end -->\nB\n<!-- generated: two -->\nkept\n<!-- end -->\n"
    assert block_names(page) == ["one", "two"]
    assert with_blocks(page, {"one": r"new \1"}) == page.replace("old", "\nnew \\1\n")


def test_a_summary_refuses_words_that_its_tables_no_longer_show():
    assert provided(True, "it saves") == "it saves"
    with pytest.raises(ReproError, match="no longer show 'it saves'"):
        provided(False, "it saves")


def test_open_sets_do_not_read_as_failures():
    made, declared = claim(12, Inputs.STAND_IN), replace(TEN, caveat="which are short")
    claims, findings = judge([made], [declared], {"ten": Share(30, 2, 28, 0, False, "")})
    assert "holds on 2, and our test cannot tell on 28" in claims.at[0, "note"]
    assert findings.at[0, "note"] == "It fails on the configured inputs."
    assert conclusion(findings) == "**Undecided.** *It is ten*: this is left open by our runs, which are short."


@pytest.mark.parametrize("made", [claim(10), claim(12), claim(12, Inputs.STAND_IN)])
def test_an_ungraded_table_keeps_both_numbers_and_no_judgement(made):
    claims, findings = map(ungraded, judge([made], [replace(TEN, proof=PROOF)], share(30)))
    assert claims.loc[0, ["paper", "ours", "verdict"]].tolist() == ["10.0 kW", made.check.ours, "ungraded"]
    assert findings.loc[0, ["verdict", "configured_verdict", "sets", "proof"]].tolist() == [
        "ungraded",
        "ungraded",
        0,
        "",
    ]
    assert conclusion(findings).startswith("**Not graded.**")
