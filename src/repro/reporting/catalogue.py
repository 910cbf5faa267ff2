"""The pages that are made from results: the verdict table, the exhibits, the claims and the corrections."""

import io
import json
import re
from collections.abc import Mapping, Sequence

import pandas as pd
import yaml

from repro.errors import InputError, ReproError
from repro.inputs.config import validate
from repro.reporting.claims import Verdict, count_verdicts
from repro.schema import Count, Strict

Files = Mapping[str, bytes]
"""Contents, by their place in the compendium."""
VERDICT_TABLE = re.compile(r"^\| Notebook \| Paper and method \|.*?\n(?=\n)", re.MULTILINE | re.DOTALL)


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


def with_verdict_table(readme: str, files: Files, abouts: Mapping[str, About]) -> str:
    """Return the README with its table of verdicts counted afresh."""
    rows = [
        [_notebook_link(study), about.paper, *map(str, count_verdicts(_claims(files, study)).values())]
        for study, about in abouts.items()
    ]
    return VERDICT_TABLE.sub(lambda _: _table(["Notebook", "Paper and method", *Verdict], rows), readme)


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
    """Return every claim of every study."""
    parts = ["# Claims\n\nCode computes each verdict. [Results](docs/results.md#claims) says what they mean.\n"]
    for study, about in abouts.items():
        links = f"Notebook: {_notebook_link(study)}. Data: [claims.csv](results/{study}/claims.csv)."
        parts += [f"## {about.paper}\n\n{links}\n", _claims_table(_claims(files, study))]
    return "\n".join(parts)


def corrections_page(files: Files, abouts: Mapping[str, About]) -> str:
    """Return where each notebook departs from its paper, and the claims that the paper itself contradicts."""
    parts = ["# Corrections to the papers\n"]
    for study, about in abouts.items():
        cells = ("".join(cell["source"]) for cell in json.loads(files[f"notebooks/executed/{study}.ipynb"])["cells"])
        departures = re.search(
            r"^## Where we depart[^\n]*\n(.*?)(?=^## |^#cell$)", "\n#cell\n".join([*cells, ""]), re.M | re.S
        )
        if departures:
            parts += [f"## {about.paper}\n\nFrom {_notebook_link(study)}, which shows the effects.\n", departures[1]]
        if len(wrong := _claims(files, study).query("verdict == 'contradicted'")):
            parts += ["What cannot follow from the paper's own equations or tables:\n", _claims_table(wrong)]
    return "\n".join(parts)


def _notebook_link(study: str) -> str:
    return f"[{study}](notebooks/executed/{study}.ipynb)"


def _claims(files: Files, study: str) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(files[f"results/{study}/claims.csv"]), dtype=str, keep_default_na=False)


def _claims_table(claims: pd.DataFrame) -> str:
    shown = claims[["exhibit", "claim", "paper", "ours", "tolerance", "verdict", "note"]]
    return _table(list(shown), shown.replace(r"([\\|$*_<\[`])", r"\\\1", regex=True).to_numpy().tolist())


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])
