"""Build the report with Sphinx, MyST-NB and Furo. Maths becomes MathML, so that no page needs a script or a font."""

import io
import json
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish
from sphinx.util.docutils import docutils_namespace

from repro.errors import ReproError
from repro.reporting import TEMPLATES, catalogue

SETTINGS: dict[str, Any] = {
    "project": "CHP microgrids under uncertainty",
    "html_title": "CHP microgrids under uncertainty",
    "extensions": ["myst_nb", __name__],
    "html_theme": "furo",
    "html_math_renderer": "mathml",
    "html_static_path": ["static"],
    "html_css_files": ["report.css"],
    "html_search_scorer": str(TEMPLATES / "scorer.js"),
    "html_copy_source": False,
    "html_show_copyright": False,
    "myst_enable_extensions": ["dollarmath"],
    "myst_dmath_allow_space": False,
    "myst_heading_anchors": 3,
    "nb_execution_mode": "off",
    "nb_render_markdown_format": "myst",
    "nb_code_prompt_show": "Show the code",
    "nb_code_prompt_hide": "Hide the code",
    "suppress_warnings": ["mystnb.unknown_mime_type"],
}
WORD = r"\d+(?:\.\d+)+|\w+"


class _Search(SearchEnglish):
    """Keeps the number of an exhibit or an equation, such as 2.6, as one word."""

    js_splitter_code = f"var splitQuery = (query) => query.match(/{WORD}/g) || [];"

    def split(self, input: str) -> list[str]:
        return re.findall(WORD, input)


def build_book(files: catalogue.Files, studies: Sequence[str]) -> dict[Path, bytes]:
    """Return the files of the site. Any warning of Sphinx, such as a broken link, is an error."""
    with tempfile.TemporaryDirectory() as folder, docutils_namespace():
        source, target, warnings = Path(folder, "source"), Path(folder, "html"), io.StringIO()
        for place, content in _sources(files, studies).items():
            (source / place).parent.mkdir(parents=True, exist_ok=True)
            (source / place).write_bytes(content)
        Sphinx(source, None, target, Path(folder, "trees"), "html", SETTINGS, status=None, warning=warnings).build()
        if warnings.getvalue():
            raise ReproError("the report has faults:\n" + warnings.getvalue().replace(f"{source}/", ""))
        return {path.relative_to(target): path.read_bytes() for path in sorted(target.rglob("*")) if path.is_file()}


def setup(app: Sphinx) -> dict[str, bool]:
    """Make this module a Sphinx extension that renders maths, and lets the search find exhibits."""

    def inline(writer: Any, node: nodes.Element) -> None:
        writer.body.append(convert(node.astext()))
        raise nodes.SkipNode

    def block(writer: Any, node: nodes.Element) -> None:
        formula, *tag = re.split(r"\\tag\{([^}]*)\}", node.astext())
        writer.body.append(f'<div class="math">{convert(formula, display="block")}{f"({tag[0]})" if tag else ""}</div>')
        raise nodes.SkipNode

    app.add_html_math_renderer("mathml", (inline, None), (block, None))
    app.add_search_language(_Search)
    app.add_crossref_type("exhibit", "exhibit")
    return {"parallel_read_safe": True}


def _sources(files: catalogue.Files, studies: Sequence[str]) -> dict[str, bytes]:
    abouts = catalogue.read_abouts(files, studies)
    notebooks = [place for place in files if place.endswith(".ipynb")]
    of_studies = [f"notebooks/executed/{study}.ipynb" for study in abouts]
    audits = [f"results/{study}/README.md" for study in abouts]
    sections = {
        "Results": ["exhibits", "claims", "corrections"],
        "Notebooks": [place.removesuffix(".ipynb") for place in dict.fromkeys([*of_studies, *notebooks])],
        "Audits": [place.removesuffix(".md") for place in audits],
        "Manual": [place[:-3] for place in files if place.endswith(".md") and place not in ["README.md", *audits]],
    }
    menus = [
        "\n".join(["```{toctree}", ":hidden:", f":caption: {name}", *pages, "```\n"])
        for name, pages in sections.items()
    ]
    lead = "Browse the [exhibits](exhibits.md), the [findings](claims.md) and the [corrections](corrections.md)."
    front = files["README.md"].decode().replace("\n## ", f"\n{lead}\n\n## ", 1)
    pages = {
        "index.md": "\n".join([front, *menus]),
        "exhibits.md": catalogue.exhibits_page(files, abouts),
        **{page: catalogue.findings_page(page, files, abouts) for page in ("claims.md", "corrections.md")},
        **{place: _for_reading(content) for place, content in files.items() if place.endswith(".ipynb")},
    }
    kept = {place: content for place, content in files.items() if place != "README.md"}
    style = {"static/report.css": (TEMPLATES / "report.css").read_bytes()}
    return kept | {place: text.encode() for place, text in pages.items()} | style


def _for_reading(content: bytes) -> str:
    """Return a notebook in which computed prose is plain prose, so that its headings are in the page's contents."""
    notebook, cells = json.loads(content), []
    for cell in notebook["cells"]:
        tags = cell["metadata"].get("tags", [])
        if "hide-input" in tags and all("text/markdown" in output.get("data", {}) for output in cell["outputs"]):
            text = "\n\n".join("".join(output["data"]["text/markdown"]) for output in cell["outputs"])
            cells.append({"cell_type": "markdown", "id": cell["id"], "metadata": {}, "source": text})
        else:
            cells.append(cell)
    return json.dumps(notebook | {"cells": cells})
