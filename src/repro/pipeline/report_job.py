"""The job that turns the docs and every study's outputs into one static site."""

from collections.abc import Sequence
from pathlib import Path

from repro.files import digest
from repro.pipeline.example_job import EXAMPLES
from repro.pipeline.job import Job
from repro.pipeline.origin import Origin, code_origin, text_origin
from repro.pipeline.study_jobs import NotebookJob, StudyJob
from repro.reporting import TEMPLATES
from repro.reporting.provenance import versions

REPORT = "report"
QUICK_WARNING = (
    b"**Built at the quick scale.** Its figures and verdicts show that the code runs, and are not the results."
)
DOCUMENTS = ("README.md", "CONTRIBUTING.md", "LICENSE", "CITATION.cff", "docs/*.*", "data/README.md", "data/*/*.yaml")


class ReportJob(Job):
    """Snakemake knows only its front page. Its receipt covers every file."""

    group, name = REPORT, "site"

    def __init__(self, jobs: Sequence[StudyJob], examples: Sequence[Job] = ()) -> None:
        self._examples = examples
        self._notebooks = [job for job in jobs if isinstance(job, NotebookJob)]
        workspace = jobs[0].workspace
        self.root, self.scale, self._published = workspace.root, workspace.scale, workspace.published
        self._folder = self._published.relative_to(self.root) / REPORT

    @property
    def inputs(self) -> list[Path]:
        """The marker, and all that the studies and the examples publish."""
        jobs = [*self._notebooks, *self._examples]
        return [self.marker, *(path for job in jobs for path in [*job.inputs[1:], *job.outputs])]

    @property
    def outputs(self) -> list[Path]:
        """The front page."""
        return [self._folder / "index.html"]

    def origin(self) -> Origin:
        """Return everything that determines the site."""
        sources = self._sources()
        return {
            "inputs": {name: digest(path.read_bytes()) for name, path in sources.items() if path.exists()},
            "versions": versions(("furo", "latex2mathml", "myst-nb", "sphinx")),
            "text": text_origin(sorted(TEMPLATES.iterdir())),
            "code": code_origin(["repro.reporting.book"]),
        }

    def produce(self) -> dict[Path, bytes]:
        """Run Sphinx."""
        from repro.reporting.book import build_book  # planning need not load Sphinx

        studies = [job.group for job in self._notebooks]
        files = {name: path.read_bytes() for name, path in self._sources().items()}
        if self.scale == "quick":
            files["README.md"] = files["README.md"].replace(b"\n\n", b"\n\n" + QUICK_WARNING + b"\n\n", 1)
        pages = build_book(files, studies)
        for path in list((self.root / self._folder).glob("_*/**/*")):  # files that are named after their content
            if path.is_file() and path.relative_to(self.root / self._folder) not in pages:
                path.unlink()
        return {self._folder / path: content for path, content in pages.items()}

    def _sources(self) -> dict[str, Path]:
        """Return each file by its place in the compendium, wherever this scale keeps it."""
        documents = [path for pattern in DOCUMENTS for path in sorted(self.root.glob(pattern))]
        made = [self.root / path for path in self.inputs[1:]]
        configs = [job.workspace.config_file for job in self._notebooks]
        places = {path.relative_to(self.root).as_posix(): path for path in [*documents, *configs]}
        for name in EXAMPLES.keys() - {job.group for job in self._examples}:
            if (source := self.root / "notebooks" / f"{name}.ipynb").is_file():
                places[f"notebooks/executed/{source.name}"] = (
                    source  # the docs link to it, so it is shown without outputs
                )
        return places | {path.relative_to(self._published).as_posix(): path for path in made}
