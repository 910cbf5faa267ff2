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
from sphinx.util.docutils import docutils_namespace

from repro.errors import ReproError
from repro.reporting import catalogue
from repro.reporting.blocks import with_blocks

SETTINGS: dict[str, Any] = {
    "project": "CHP microgrids under uncertainty",
    "html_title": "CHP microgrids under uncertainty",
    "extensions": ["myst_nb", __name__],
    "html_theme": "furo",
    "html_math_renderer": "mathml",
    "html_static_path": ["static"],
    "html_css_files": ["report.css"],
    "html_copy_source": False,
    "html_show_copyright": False,
    "myst_enable_extensions": ["dollarmath"],
    "myst_dmath_allow_space": False,
    "myst_heading_anchors": 3,
    "nb_execution_mode": "off",
    "suppress_warnings": ["mystnb.unknown_mime_type"],
}
STYLE = b"""
.content { width: 56em; }
table { font-size: 0.8rem; }
table.dataframe { border-collapse: collapse; }
table.dataframe :is(td, th) { border-bottom: 1px solid #8883; padding: 0.15em 0.6em; text-align: right; }
div.cell_output .text_html { overflow-x: auto; }
div.math { display: flex; align-items: center; gap: 1em; overflow-x: auto; }
div.math math { flex: 1; padding: 0.3em 0; }
"""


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
    """Make this module a Sphinx extension that renders maths."""

    def inline(writer: Any, node: nodes.Element) -> None:
        writer.body.append(convert(node.astext()))
        raise nodes.SkipNode

    def block(writer: Any, node: nodes.Element) -> None:
        formula, *tag = re.split(r"\\tag\{([^}]*)\}", node.astext())
        writer.body.append(f'<div class="math">{convert(formula, display="block")}{f"({tag[0]})" if tag else ""}</div>')
        raise nodes.SkipNode

    app.add_html_math_renderer("mathml", (inline, None), (block, None))
    return {"parallel_read_safe": True}


def _sources(files: catalogue.Files, studies: Sequence[str]) -> dict[str, bytes]:
    abouts = catalogue.read_abouts(files, studies)
    notebooks = [place for place in files if place.endswith(".ipynb")]
    of_studies = [f"notebooks/executed/{study}.ipynb" for study in abouts]
    sections = {
        "Results": ["exhibits", "claims", "corrections"],
        "Notebooks": [place.removesuffix(".ipynb") for place in dict.fromkeys([*of_studies, *notebooks])],
        "Manual": [place.removesuffix(".md") for place in files if place.endswith(".md") and place != "README.md"],
    }
    menus = [
        "\n".join(["```{toctree}", ":hidden:", f":caption: {name}", *pages, "```\n"])
        for name, pages in sections.items()
    ]
    lead = "Browse the [exhibits](exhibits.md), the [findings](claims.md) and the [corrections](corrections.md)."
    front = with_blocks(files["README.md"].decode(), catalogue.verdict_blocks(files, abouts)).replace(
        "\n## ", f"\n{lead}\n\n## ", 1
    )
    pages = {
        "index.md": "\n".join([front, *menus]),
        "exhibits.md": catalogue.exhibits_page(files, abouts),
        "claims.md": catalogue.claims_page(files, abouts),
        "corrections.md": catalogue.corrections_page(files, abouts),
        **{place: _for_reading(content) for place, content in files.items() if place.endswith(".ipynb")},
    }
    kept = {place: content for place, content in files.items() if place != "README.md"}
    return kept | {place: text.encode() for place, text in pages.items()} | {"static/report.css": STYLE}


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
