"""results/<study>/README.md: every finding, claim, fit and plausible set, and the map from equations to source."""

from repro.pipeline.plausible import LEEWAY
from repro.pipeline.results import Results
from repro.reporting import prose, shares
from repro.reporting.summaries import OutdatedError


def as_far_as_true(results: Results, passage: str) -> str:
    """Return a passage on the published results, or nothing in any other run."""
    try:
        return results.text(passage) if results.as_published else ""
    except OutdatedError:
        return f"**This run does not bear out the text `{passage}`, which is therefore left out.**"


def audit_page(results: Results) -> str:
    """Return the page, in Markdown."""
    return prose.render(
        "audit.md",
        run=results,
        study=results.workspace.study,
        details=as_far_as_true(results, "details"),
        own_notes={claim.id: claim.note for claim in results.judged[0]},
        leeway=LEEWAY,
        shares=shares,
    )
