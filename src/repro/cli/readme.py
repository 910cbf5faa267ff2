"""Count the verdicts in the README's table afresh: `python -m repro.cli.readme`, in the compendium's root."""

from pathlib import Path

from repro.cli.exits import plain_errors
from repro.files import write_atomically
from repro.pipeline.study import study_names
from repro.reporting.catalogue import read_abouts, with_verdict_table


def counted_afresh(root: Path) -> str:
    """Return the README with the verdicts of the published results."""
    paths = [*root.glob("data/*/about.yaml"), *root.glob("results/*/claims.csv")]
    files = {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}
    return with_verdict_table((root / "README.md").read_text("utf-8"), files, read_abouts(files, study_names()))


if __name__ == "__main__":
    with plain_errors():
        write_atomically({Path("README.md"): counted_afresh(Path()).encode()})
