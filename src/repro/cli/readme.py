"""Write the generated parts of the README and the docs afresh: `python -m repro.cli.readme`, in the root."""

import re
import textwrap
from pathlib import Path
from typing import Any

from repro.cli.exits import plain_errors
from repro.errors import InputError, suggest
from repro.files import write_atomically
from repro.pipeline.results import Published
from repro.pipeline.study import find_study, study_names
from repro.pipeline.workspace import Workspace
from repro.reporting import prose
from repro.reporting.blocks import block_names, with_blocks
from repro.reporting.catalogue import read_abouts

WIDTH = 120


def generated_pages(root: Path) -> dict[Path, str]:
    """Return each page that has generated blocks, as the published results give it.

    A block `<study>.<name>` is that passage of the study's `text/`.
    """
    files = {path.relative_to(root).as_posix(): path.read_bytes() for path in root.glob("data/*/about.yaml")}
    studies = {name: Published(Workspace(find_study(name), root)) for name in read_abouts(files, study_names())}
    blocks = {}
    pages = {path: path.read_text("utf-8") for path in [root / "README.md", *sorted(root.glob("docs/*.md"))]}
    for path, page in pages.items():
        for block in block_names(page):
            study, _, name = block.partition(".")
            text = prose.render("scorecard.md", studies=studies) if block == "scorecard" else ""
            if not (text := text or (studies[study].text(name) if study in studies else "")):
                raise InputError(f"{path}: there is no block {block}; {suggest(study, ['scorecard', *studies])}")
            blocks[block] = "\n\n".join(map(_filled, text.split("\n\n")))
    return {path: with_blocks(page, blocks) for path, page in pages.items() if block_names(page)}


def _filled(paragraph: str) -> str:
    """Return prose wrapped, with a space between each number and its per cent sign. A table keeps its lines."""
    spaced = re.sub(r"(?<=\d)%", "\N{NO-BREAK SPACE}%", paragraph)
    if not paragraph.startswith("|"):
        options: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
        items = (item.replace("\n", " ") for item in re.split(r"\n(?=- )", spaced))
        spaced = "\n".join(
            textwrap.fill(item, WIDTH, subsequent_indent="  " * (item[0] == "-"), **options) for item in items
        )
    return spaced.replace("\N{NO-BREAK SPACE}", " ").rstrip()


if __name__ == "__main__":
    with plain_errors():
        write_atomically({path: page.encode() for path, page in generated_pages(Path()).items()})
