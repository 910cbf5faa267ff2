"""Write the generated parts of the README and the docs afresh: `python -m repro.cli.readme`, in the root."""

import re
import textwrap
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

import pandas as pd

from repro.cli.exits import plain_errors
from repro.errors import InputError, suggest
from repro.files import write_atomically
from repro.pipeline.study import find_study, study_names
from repro.reporting.blocks import block_names, with_blocks
from repro.reporting.catalogue import read_abouts, verdict_blocks
from repro.reporting.claims import Tables
from repro.reporting.spreadsheets import from_csv

WIDTH = 120


def generated_pages(root: Path) -> dict[Path, str]:
    """Return each page that has generated blocks, as the published results give it."""
    paths = [*root.glob("data/*/about.yaml"), *root.glob("results/*/findings.csv")]
    files = {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}
    abouts = read_abouts(files, study_names())
    blocks, headlines = verdict_blocks(files, abouts), []
    for study in abouts:
        writers: dict[str, Callable[[Tables], str]] = import_module(f"{find_study(study).package}.summaries").BLOCKS
        written = {name: write(partial(_table, root / "results", study)) for name, write in writers.items()}
        headlines.append(_filled(f"- {written.pop('headline')}", indent="  "))
        blocks |= {f"{study}.{name}": "\n\n".join(map(_filled, text.split("\n\n"))) for name, text in written.items()}
    blocks["headlines"] = "\n".join(headlines)
    pages = {path: path.read_text("utf-8") for path in [root / "README.md", *sorted(root.glob("docs/*.md"))]}
    for path, page in pages.items():
        if unknown := set(block_names(page)) - blocks.keys():
            raise InputError(f"{path}: there is no block {min(unknown)}; {suggest(min(unknown), blocks)}")
    return {path: with_blocks(page, blocks) for path, page in pages.items() if block_names(page)}


def _table(results: Path, study: str, name: str) -> pd.DataFrame:
    """A name with a slash is that of a table in another folder of results/."""
    path = (results if "/" in name else results / study) / f"{name}.csv"
    if not path.is_file():
        raise InputError(f"{path} is missing, and the docs quote it")
    return from_csv(path.read_bytes())


def _filled(paragraph: str, indent: str = "") -> str:
    """Return prose wrapped, with a space between each number and its per cent sign. A table keeps its lines."""
    spaced = re.sub(r"(?<=\d)%", "\N{NO-BREAK SPACE}%", paragraph)
    if not paragraph.startswith("|"):
        spaced = textwrap.fill(spaced, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
    return spaced.replace("\N{NO-BREAK SPACE}", " ").rstrip()


if __name__ == "__main__":
    with plain_errors():
        write_atomically({path: page.encode() for path, page in generated_pages(Path()).items()})
