"""The pages that are made from results: the verdict tables, the exhibits, the findings and the corrections."""

import io
import json
import re
from collections.abc import Mapping, Sequence

import pandas as pd
import yaml

from repro.errors import InputError, ReproError
from repro.inputs.config import validate
from repro.reporting.claims import Verdict
from repro.reporting.findings import Evidence
from repro.reporting.spreadsheets import from_csv
from repro.reporting.summaries import (
    MODEL_VERDICTS,
    conclusion,
    counts,
    describe_counts,
    escaped,
    markdown_table,
    proofs,
)
from repro.schema import Count, Strict

Files = Mapping[str, bytes]
"""Contents, by their place in the compendium."""
SHARES = ["holds_share", "open_share"]
TITLES = {
    Evidence.MODEL: "From models",
    Evidence.ARITHMETIC: "From the printed numbers alone",
    Evidence.BY_CONSTRUCTION: "By construction, and so no evidence",
}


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


def verdict_blocks(files: Files, abouts: Mapping[str, About]) -> dict[str, str]:
    """Return the README's tables: each paper's main conclusion, and its counts of findings."""
    papers = {study: found for study in abouts if (found := _findings(files, study))["main"].any()}
    answers = [(_notebook_link(study), abouts[study].paper, conclusion(found)) for study, found in papers.items()]
    rows, shown = [], [verdict for verdict in MODEL_VERDICTS if verdict != Verdict.CONTRADICTED]
    for study, found in papers.items():
        count, proved = counts(found), [(found["severity"] == kind).sum() for kind in ("error", "slip")]
        rows.append([f"`{study}`", *(count[verdict] for verdict in shown), *proved])
    return {
        "conclusions": markdown_table(["Notebook", "Paper and method", "Does its main conclusion hold?"], answers),
        "counts": markdown_table(["Study", *shown, "Proved errors", "Errata"], rows),
    }


def exhibits_page(files: Files, abouts: Mapping[str, About]) -> str:
    """Return the catalogue. Raises `ReproError` if a paper has an exhibit that was not made."""
    count = sum(len(about.exhibits) for about in abouts.values())
    parts = [f"# Exhibits\n\nAll {count} figures and tables of the papers' results, by the papers' own numbers.\n"]
    for study, about in abouts.items():
        parts += [f"## {about.paper}\n"] * bool(about.exhibits)
        makers = {
            name.removesuffix(".csv"): place.split("/")[-1].partition(".")[0]
            for place, record in files.items()
            if re.fullmatch(rf"results/{study}/\w+\.provenance\.json", place)
            for name in json.loads(record)["outputs"]
        }
        for name, (shows, table) in about.exhibits.items():
            kind, _, number = name.partition("_")
            place = f"figures/{study}/{name}.png" if kind == "fig" else f"results/{study}/{name}.csv"
            data = f"results/{study}/{table}.csv" if table else f"config/{study}.yaml"
            if lacking := {place, data} - files.keys():
                raise ReproError(f"data/{study}/about.yaml lists {name}, but {min(lacking)} was not made")
            shown = f"![{shows}]({place})" if kind == "fig" else f"[The table, as CSV]({place})"
            alone = f", or its experiment alone with `repro run {study} {makers[table]}`" if table in makers else ""
            parts.append(
                f"**{'Figure' if kind == 'fig' else 'Table'} {number.replace('_', '.')}.** {shows}. "
                f"Notebook: {_notebook_link(study)}. Data: [{data.split('/')[-1]}]({data}). "
                f"Rerun it with `snakemake {place}`{alone}.\n\n{shown}\n"
            )
    return "\n".join(parts)


def claims_page(files: Files, abouts: Mapping[str, About]) -> str:
    """Return the findings and the claims of every paper."""
    parts = ["# Findings and claims\n\nCode computes each verdict. [Results](docs/results.md#claims) explains them.\n"]
    for study, about in abouts.items():
        if not (findings := _findings(files, study))["main"].any():
            continue
        data = ", ".join(f"[{name}.csv](results/{study}/{name}.csv)" for name in ("findings", "claims"))
        parts += [f"## {about.paper}\n\n{conclusion(findings)}\n\n{describe_counts(findings)}\n"]
        parts += [f"Notebook: {_notebook_link(study)}. Data: {data}.\n"]
        if (figure := f"figures/{study}/plausible.png") in files:
            parts.append(f"![The findings by the share of plausible inputs on which they hold]({figure})\n")
        findings[SHARES] = findings[SHARES].map("{:.2f}".format, na_action="ignore")
        for evidence, title in TITLES.items():
            if len(rows := findings[findings["evidence"] == evidence]):
                parts += [f"### {title}\n", _shown(rows[["finding", "statement", "verdict", *SHARES, "note"]])]
        claims = pd.read_csv(io.BytesIO(files[f"results/{study}/claims.csv"]), dtype=str, keep_default_na=False)
        parts += ["### Each claim, on the configured inputs\n"]
        parts += [_shown(claims[["finding", "exhibit", "claim", "paper", "ours", "tolerance", "verdict"]])]
    return "\n".join(parts)


def corrections_page(files: Files, abouts: Mapping[str, About]) -> str:
    """Return where each notebook departs from its paper, and the proof of each contradicted finding."""
    parts = ["# Corrections to the papers\n"]
    for study, about in abouts.items():
        cells = ("".join(cell["source"]) for cell in json.loads(files[f"notebooks/executed/{study}.ipynb"])["cells"])
        departures = re.search(
            r"^## Where we depart[^\n]*\n(.*?)(?=^## |^#cell$)", "\n#cell\n".join([*cells, ""]), re.M | re.S
        )
        if departures:
            parts += [f"## {about.paper}\n\nFrom {_notebook_link(study)}, which shows the effects.\n", departures[1]]
        if proved := proofs(_findings(files, study)):
            parts += ["### What cannot follow from the paper's own equations or tables\n", proved]
    return "\n".join(parts)


def _notebook_link(study: str) -> str:
    return f"[{study}](notebooks/executed/{study}.ipynb)"


def _findings(files: Files, study: str) -> pd.DataFrame:
    return from_csv(files[f"results/{study}/findings.csv"])


def _shown(table: pd.DataFrame) -> str:
    return markdown_table(list(table), table.astype(object).fillna("").map(escaped).to_numpy().tolist())
