"""What a study declares about its figures and tables, in its module `exhibits`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from repro.inputs.split import Split
from repro.pipeline.study import Study
from repro.reporting.claims import Claim, Tables
from repro.reporting.findings import Finding

CONFIG = "config"


class Exhibit:
    """`make` is given each of `sources`, which are names of tables or `CONFIG`, and then the `options`."""

    def __init__(self, make: Callable[..., Any], *sources: str, **options: Any) -> None:
        self.make, self.sources, self.options = make, sources, options


@dataclass(frozen=True)
class Exhibits:
    """All that is made from a study's experiments, apart from its toy and its tables of verdicts."""

    figures: Mapping[str, Exhibit]
    tables: Mapping[str, Exhibit]
    judge: Callable[[Any, Tables], tuple[Sequence[Claim], Sequence[Finding]]]
    """Gives the claims and the findings, from the config and the tables."""
    split: Split | None = None

    def rests_on(self, exhibit: Exhibit) -> set[str]:
        """Return the tables of experiments from which an exhibit is made, directly or through other exhibits."""
        names = set(exhibit.sources) - {CONFIG}
        return set().union(*(self.rests_on(self.tables[name]) if name in self.tables else {name} for name in names))


def exhibits_of(study: Study) -> Exhibits:
    """Return a study's exhibits. They load the plotting and the modelling libraries."""
    exhibits: Exhibits = import_module(f"{study.package}.exhibits").EXHIBITS
    return exhibits
