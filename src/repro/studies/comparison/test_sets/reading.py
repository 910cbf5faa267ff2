"""Read two-stage problems in the SMPS format, and OR-Library's capacitated facility location, as Pyomo models.

Only what the public collections use is read: two periods, and discrete INDEP, BLOCKS or SCENARIOS sections.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray

from repro.errors import InputError
from repro.solver.program import Vector

Entry = tuple[str, str]
"""A column, or `SIDE`, and a row."""
SIDE = " right-hand side"
Outcomes = list[tuple[float, dict[Entry, float]]]
"""One independent source of randomness: each outcome's probability, and the entries that it replaces."""
MOST_LISTED = 100_000


@dataclass(frozen=True)
class Case:
    """A model of one scenario, with the plan `x` at the cost `first_cost`, and the uncertain `data`."""

    model: pyo.ConcreteModel
    scenarios: NDArray[np.float64]
    probabilities: Vector


def read_smps(stochastic: Path, sample: int | None = None, seed: int = 0, *, maximise: bool = False) -> Case:
    """Return all scenarios of a .sto file, or a sample. Its core is the .cor beside it whose name begins its own.

    The format does not say whether to `maximise`. If so, the model minimises the negative.
    """
    cores = [path for path in stochastic.parent.glob("*.cor") if stochastic.stem.startswith(path.stem)]
    times = [path for path in stochastic.parent.glob("*.tim") if stochastic.stem.startswith(path.stem)]
    if len(cores) != 1 or len(times) != 1:
        raise InputError(f"{stochastic} needs one .cor and one .tim beside it, whose names begin its own")
    with _reading(cores[0]):
        core = _Core(cores[0])
    with _reading(times[0]):
        _, (second_column, *_) = (fields for _, fields in _lines(times[0], "PERIODS"))
        first = list(core.bounds).index(second_column)
    with _reading(stochastic):
        sources = _sources(stochastic, core)
        entries = list(dict.fromkeys(entry for source in sources for _, values in source for entry in values))
        scenarios, probabilities = _scenarios(sources, {entry: core.values[entry] for entry in entries}, sample, seed)
    return Case(core.model(first, entries, -1 if maximise else 1), scenarios, probabilities)


def read_orlib(path: Path) -> Case:
    """Return a facility location. The plan opens the sites, and the recourse serves the one scenario of demands."""
    with _reading(path):
        count, customers, *numbers = map(float, path.read_text("ascii").split())
        sites = np.reshape(numbers[: 2 * int(count)], (-1, 2))
        table = np.reshape(numbers[sites.size :], (int(customers), len(sites) + 1))
    (capacity, fixed), demand, price = sites.T.tolist(), table[:, 0].tolist(), (table[:, 1:] / table[:, :1]).tolist()
    m, places, towns = pyo.ConcreteModel(), range(len(sites)), range(len(table))
    m.x, m.y = pyo.Var(places, domain=pyo.Binary), pyo.Var(places, towns, domain=pyo.NonNegativeReals)
    m.data = pyo.Param(towns, initialize=dict(enumerate(demand)), mutable=True)
    m.within = pyo.Constraint(places, rule=lambda m, i: sum(m.y[i, :]) <= capacity[i] * m.x[i])
    m.served = pyo.Constraint(towns, rule=lambda m, j: sum(m.y[:, j]) == m.data[j])
    m.first_cost = pyo.Expression(expr=sum(fixed[i] * m.x[i] for i in places))
    m.cost = pyo.Objective(expr=m.first_cost + sum(price[j][i] * m.y[i, j] for i, j in m.y))
    return Case(m, np.array([demand]), np.ones(1))


class _Core:
    """An MPS file in free format, whose first free row is the objective."""

    def __init__(self, path: Path) -> None:
        self.senses: dict[str, str] = {}
        self.bounds: dict[str, tuple[float, float]] = {}
        self.values: dict[Entry, float] = defaultdict(float)
        self.integers, is_integer = set(), False
        for section, fields in _lines(path, "ROWS", "COLUMNS", "RHS", "BOUNDS"):
            if section == "ROWS":
                self.senses[fields[1]] = fields[0]
            elif section == "BOUNDS":
                kind, _, column, *number = fields
                low, high = self.bounds[column]
                value = math.inf if kind == "FR" else float(number[0])
                ends = {"LO": (value, high), "UP": (low, value), "FX": (value, value), "FR": (-value, value)}
                self.bounds[column] = ends[kind]
            elif fields[1] == "'MARKER'":
                is_integer = fields[2] == "'INTORG'"
            else:
                if section == "COLUMNS":
                    self.bounds.setdefault(fields[0], (0, math.inf))
                    self.integers |= {fields[0]} if is_integer else set()
                self.values |= self.entries(fields)
        (self.objective, *_) = (row for row, sense in self.senses.items() if sense == "N")

    def entries(self, fields: list[str]) -> dict[Entry, float]:
        """Return the numbers of a line that has a column, or the name of a right-hand side, and then rows."""
        pairs = list(zip(fields[1::2], map(float, fields[2::2]), strict=True))
        if unknown := [row for row, number in pairs if row not in self.senses or not math.isfinite(number)]:
            raise ValueError(f"{unknown[0]} is no row of the core, or has no finite value")
        return {(fields[0] if fields[0] in self.bounds else SIDE, row): number for row, number in pairs}

    def model(self, first: int, uncertain: list[Entry], sign: int) -> pyo.ConcreteModel:
        """Return the model whose plan is the `first` columns."""
        m, names = pyo.ConcreteModel(), list(self.bounds)
        m.x, m.y = pyo.Var(range(first)), pyo.Var(range(len(names) - first))
        m.data = pyo.Param(range(len(uncertain)), initialize=lambda _, i: self.values[uncertain[i]], mutable=True)
        variables = dict(zip(names, [*m.x.values(), *m.y.values()], strict=True))
        for name, variable in variables.items():
            variable.bounds, variable.domain = self.bounds[name], pyo.Integers if name in self.integers else pyo.Reals
        numbers, planned = self.values | dict(zip(uncertain, m.data.values(), strict=True)), set(names[:first])
        terms: dict[str | None, list[Any]] = defaultdict(list)
        for (column, row), number in numbers.items():
            if column != SIDE:
                terms[None if row == self.objective and column in planned else row].append(number * variables[column])
        m.rows = pyo.ConstraintList()
        for row, sense in self.senses.items():
            if sense != "N" and terms[row]:
                body, side = sum(terms[row]), numbers[SIDE, row]
                m.rows.add(body == side if sense == "E" else body <= side if sense == "L" else body >= side)
        m.first_cost = pyo.Expression(expr=sign * sum(terms[None]))
        m.cost = pyo.Objective(expr=m.first_cost + sign * (sum(terms[self.objective]) - numbers[SIDE, self.objective]))
        return m


def _sources(path: Path, core: _Core) -> list[Outcomes]:
    sources: dict[Any, Outcomes] = defaultdict(list)
    values: dict[Entry, float] = {}
    named = {"ROOT": values}
    for section, fields in _lines(path, "INDEP", "BLOCKS", "SCENARIOS"):
        if section == "INDEP":
            values = core.entries(fields[:3])
            sources[tuple(values)].append((float(fields[3:][-1]), values))
        elif fields[0] == "BL":  # a later outcome of a block lists only what differs from its first
            outcomes = sources[fields[1]]
            outcomes.append((float(fields[3]), values := dict(outcomes[0][1]) if outcomes else {}))
        elif fields[0] == "SC":  # and a scenario what differs from its parent
            values = named[fields[1]] = dict(named[fields[2].strip("'")])
            sources[section].append((float(fields[3]), values))
        else:
            values |= core.entries(fields)
    return list(sources.values())


def _scenarios(
    sources: list[Outcomes], core: dict[Entry, float], sample: int | None, seed: int
) -> tuple[NDArray[np.float64], Vector]:
    """Return every combination of outcomes, or a sample. Probabilities that were rounded are made to sum to 1."""
    shares = [np.array([share for share, _ in source]) for source in sources]
    if not sources or any(abs(each.sum() - 1) > 0.011 for each in shares):
        raise ValueError("the probabilities of each source of randomness should sum to 1")
    shares, rng = [each / each.sum() for each in shares], np.random.default_rng(seed)
    if sample:
        chosen, weights = np.array([rng.choice(len(each), sample, p=each) for each in shares]), np.ones(sample) / sample
    elif math.prod(map(len, sources)) <= MOST_LISTED:
        chosen = np.indices([len(source) for source in sources]).reshape(len(sources), -1)
        weights = np.prod([each[outcomes] for each, outcomes in zip(shares, chosen, strict=True)], axis=0)
    else:
        raise ValueError("its scenarios are too many to list, so give it a `sample`")
    table, place = np.tile(list(core.values()), (len(weights), 1)), {entry: i for i, entry in enumerate(core)}
    for source, outcomes in zip(sources, chosen, strict=True):
        for number, (_, values) in enumerate(source):
            table[np.ix_(outcomes == number, [place[entry] for entry in values])] = list(values.values())
    return table, weights


def _lines(path: Path, *sections: str) -> Iterator[tuple[str, list[str]]]:
    """Yield the section and the fields of each line of data."""
    section = ""
    for line in path.read_text("latin-1").splitlines():
        if not (fields := line.split()) or line[0] == "*":
            continue
        if line[0].isspace():
            if section not in sections:
                raise ValueError(f"the section {section} is not read")
            yield section, fields
        elif (section := fields[0]) == "ENDATA":
            return
        elif section in ("INDEP", "BLOCKS", "SCENARIOS") and fields[1:] not in ([], ["DISCRETE"]):
            raise ValueError(f"{' '.join(fields)} is not read")
    raise ValueError("it ends before ENDATA")


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
    except LookupError as error:
        raise InputError(f"{path}: a line lacks a field, or has one that is not known: {error}") from None
