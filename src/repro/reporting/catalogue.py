"""The report's pages that are made from results: the exhibits, the findings and the corrections."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
import yaml

from repro.errors import InputError, ReproError
from repro.inputs.config import validate
from repro.reporting import prose
from repro.reporting.spreadsheets import from_csv
from repro.schema import Count, Strict

Files = Mapping[str, bytes]
"""Contents, by their place in the compendium."""


class About(Strict):
    """data/<study>/about.yaml: a paper, and the list of its exhibits."""

    paper: str
    order: Count
    """Its place among the studies."""
    exhibits: dict[str, tuple[str, str | None]]
    """By the paper's own number: what it shows, and the table that it is made from; null if from the config."""


def read_abouts(files: Files, studies: Sequence[str]) -> dict[str, About]:
    """Return each study's entry, in their order."""
    places = {study: f"data/{study}/about.yaml" for study in studies}
    if lacking := set(places.values()) - files.keys():
        raise InputError(f"{min(lacking)} is missing: it lists the paper's exhibits")
    found = {study: validate(About, yaml.safe_load(files[place]), place) for study, place in places.items()}
    return dict(sorted(found.items(), key=lambda pair: pair[1].order))


def exhibits_page(files: Files, abouts: Mapping[str, About]) -> str:
    """Return the catalogue. Raises `ReproError` if a paper has an exhibit that was not made."""
    papers = {study: list(_exhibits(files, study, about)) for study, about in abouts.items() if about.exhibits}
    return prose.render("exhibits.md", papers=papers, abouts=abouts)


def findings_page(page: str, files: Files, abouts: Mapping[str, About]) -> str:
    """Return `claims.md` or `corrections.md`."""
    findings: dict[str, pd.DataFrame] = {study: from_csv(files[f"results/{study}/findings.csv"]) for study in abouts}
    return prose.render(
        page, papers={study: rows for study, rows in findings.items() if rows["main"].any()}, abouts=abouts
    )


def _exhibits(files: Files, study: str, about: About) -> Iterator[dict[str, Any]]:
    """Yield each exhibit as its notebook shows it, with the record of the experiment behind it."""
    records = {
        name: {"place": place} | record
        for place, content in files.items()
        if re.fullmatch(rf"results/{study}/\w+\.provenance\.json", place)
        for record in [json.loads(content)]
        for name in record["outputs"]
    }
    cells = json.loads(files[f"notebooks/executed/{study}.ipynb"])["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    for name, (shows, table) in about.exhibits.items():
        kind, _, number = name.partition("_")
        place = f"figures/{study}/{name}.png" if kind == "fig" else f"results/{study}/{name}.csv"
        data = f"results/{study}/{table}.csv" if table else f"config/{study}.yaml"
        own = [output for output in outputs if output.get("metadata", {}).get("exhibit") == name]
        if lacking := {place, data} - files.keys():
            raise ReproError(f"data/{study}/about.yaml lists {name}, but {min(lacking)} was not made")
        if not own:
            raise ReproError(f"data/{study}/about.yaml lists {name}, but the notebook does not show it")
        shown = {form: "".join(content) for output in own for form, content in output["data"].items()}
        yield {
            "name": name,
            "label": f"{'Figure' if kind == 'fig' else 'Table'} {number.replace('_', '.')}",
            "shows": shows,
            "place": place,
            "data": data,
            "message": shown.get("text/markdown", ""),
            "table": shown.get("text/html", ""),
            "record": records.get(f"{table}.csv") or records[place],
        }
