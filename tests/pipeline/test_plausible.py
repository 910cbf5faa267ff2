"""The plausible sets, on a toy whose answer is known: the paper's one result is `level * twin = 6`."""

import pandas as pd
import pytest

from repro.errors import InfeasibleError, InputError
from repro.inputs.library import Library
from repro.inputs.split import Split, Unknown
from repro.pipeline.plausible import Drawn, Plausible
from repro.pipeline.study import Shard, StandInConfig
from repro.reporting.checks import Check
from repro.reporting.claims import stand_in
from repro.reporting.findings import Finding
from repro.reporting.shares import shares


class Toy(StandInConfig):
    level: float = 3.0
    twin: float = 2.0
    idle: float = 0.5
    scenarios: int = 100


SPLIT = Split(
    (Unknown("level", "", (1, 6), start=3), Unknown("twin", "", (0.2, 3)), Unknown("idle", "", (0, 1))),
    {"product": 6},
    {},
    (),
)


def measure(toy):
    if toy.idle > 0.9:
        raise InfeasibleError("no plan")
    return {"product": toy.level * toy.twin}


def judge(toy):
    holds = {"always": toy.level > 1, "never": toy.level > 7, "depends": toy.twin > 2, "by_size": toy.scenarios < 50}
    return [stand_in(name, "", "", Check("", "", "", agrees)) for name, agrees in holds.items()]


TOY = Plausible(lambda *_: Drawn({}, {}), judge, SPLIT, measure, smaller=lambda _: {"scenarios": 5})


@pytest.fixture(scope="module")
def tables():
    return TOY.run(Toy(seed=1), Shard())


def test_only_draws_that_give_the_fitted_result_are_kept(tables):
    by_status = dict(list(tables[1].groupby("status")))
    kept = by_status["kept"]
    assert kept["set"].tolist() == list(range(1, 31))
    assert (kept["level"] * kept["twin"]).between(5.7, 6.3).all()
    assert (by_status["misses the fitted results"]["twin"] < 1).all()
    assert (by_status["has no solution"]["idle"] > 0.9).all()


def test_the_shares_find_what_was_planted(tables):
    found = shares(*tables, [Finding(name, "", name) for name in ("always", "never", "depends", "by_size")])
    assert {name: (share.verdict, share.decided_by) for name, share in found.items()} == {
        "always": ("consistent", ""),
        "never": ("differs", ""),
        "depends": ("undecided", "`twin` over 2: it holds on 15 of 15 such sets, and on 0 of the other 15"),
        "by_size": ("undecided", "the size of the run"),
    }


def test_shards_give_the_same_sets(tables):
    parts = [TOY.run(Toy(seed=1), Shard(index, 4)) for index in range(4)]
    for whole, shards in zip(tables, zip(*parts, strict=True), strict=True):
        pd.testing.assert_frame_equal(pd.concat(shards, ignore_index=True), whole)


def library(tmp_path, header="hour,heat.flat.winter,heat.flat.summer,sun.roof.winter", hours=24, encoding="utf-8"):
    rows = [",".join([str(hour)] * len(header.split(","))) for hour in range(1, hours + 1)]
    (path := tmp_path / "days.csv").write_text("\n".join([header, *rows]), encoding)
    return Library(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_users_library_is_read(encoding, tmp_path):
    days = library(tmp_path, encoding=encoding)
    assert (days.sources("heat"), days.periods("heat", "flat")) == (["flat"], ["winter", "summer"])
    assert days.day("sun", "roof", "winter").tolist() == list(range(1, 25))


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda folder: library(folder, hours=23), "24 hours"),
        (lambda folder: library(folder, "hour,heat"), "quantity.source.period"),
        (lambda folder: library(folder).sources("heat", "sun"), "no source has heat and sun"),
        (lambda folder: library(folder).day("sun", "roof", "summer"), "lacks the column sun.roof.summer"),
    ],
)
def test_a_wrong_library_is_refused_with_the_cause(use, message, tmp_path):
    with pytest.raises(InputError, match=message):
        use(tmp_path)
