"""Prose with computed numbers, from Jinja templates in Markdown.

A study's `text/` has a named block for each passage. A passage whose words hold only for some results says
`{% do need(condition) %}`.
"""

import ast
import inspect
import pkgutil
import re
import textwrap
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from repro.reporting import TEMPLATES, summaries
from repro.reporting.tables import as_markdown, escaped


def render(page: str, **values: Any) -> str:
    """Return one of the pages in `TEMPLATES`."""
    return _tidy(_environment(TEMPLATES).get_template(page).render(values)) + "\n"


@cache
def passages(folder: Path) -> dict[str, jinja2.Template]:
    """Return the template in which each passage of a study stands."""
    templates = [_environment(folder).get_template(path.name) for path in sorted(folder.glob("*.md"))]
    return {name: template for template in templates for name in template.blocks}


def passage(folder: Path, name: str, values: Mapping[str, Any]) -> str:
    """Return a passage. Raises `OutdatedError` if the results do not meet what it needs."""

    def need(*conditions: object) -> None:
        summaries.provided(all(conditions), f"{folder.parent.name}: {name}")

    template = passages(folder)[name]
    return _tidy("".join(template.blocks[name](template.new_context({**values, "need": need}))))


def source(name: str, *variables: str) -> str:
    """Return where a function or class of this project stands. It is an error if it or one of `variables` has gone."""
    definition = pkgutil.resolve_name(f"repro.{name}")
    tree = ast.dump(ast.parse(textwrap.dedent(inspect.getsource(definition))))
    if gone := [each for each in variables if f"='{each}'" not in tree]:
        raise ValueError(f"{name} has no {gone[0]}")
    named = f": {', '.join(f'`{each}`' for each in variables)}" if variables else ""
    return f"`{definition.__qualname__}` in `{definition.__module__.partition('.')[2].replace('.', '/')}.py`{named}"


def _tidy(text: str) -> str:
    return re.sub(r"\n{3,}", "\n\n", text).strip()


@cache
def _environment(folder: Path) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        undefined=jinja2.StrictUndefined,
        extensions=["jinja2.ext.do"],
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"source": source, "conclusion": summaries.conclusion, "counts": summaries.describe_counts}
    environment.filters |= {
        "pct": lambda share, decimals=0: f"{share:z.{decimals}%}",
        "num": lambda value, decimals=0: f"{value:z,.{decimals}f}",
        "span": summaries.span,
        "table": as_markdown,
        "plain": escaped,
        "names": lambda names: ", ".join(f"`{name}`" for name in names) or "none",
    }
    return environment
