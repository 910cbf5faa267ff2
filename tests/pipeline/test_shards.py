import json

import pytest

from repro.pipeline.experiments import gather
from repro.pipeline.study import Shard
from repro.pipeline.study_jobs import study_jobs
from repro.pipeline.workspace import open_workspace


@pytest.mark.parametrize("count", [1, 3, 9])
def test_the_shards_in_turn_are_the_cases_in_order(count):
    assert [case for index in range(count) for case in Shard(index, count).of(range(7))] == list(range(7))


def test_shards_are_joined_under_one_header_with_their_solves_added_up():
    workspace = open_workspace("igdt_chp")
    arguments = (workspace, workspace.study.experiment("radii"), workspace.load_config())

    def shard(text, gap):
        return json.dumps({"tables": [text], "solves": {"status": {"optimal": 2}, "largest_gap": gap}}).encode()

    files = gather(*arguments, [shard("", None), shard("a\n1\n", 0.2), shard("a\n2\n", 0.1)]).files
    assert files["radii.csv"] == b"a\n1\n2\n"
    assert json.loads(files["radii.provenance.json"])["solves"] == {"status": {"optimal": 6}, "largest_gap": 0.2}
    with pytest.raises(ValueError, match="differ in their columns"):
        gather(*arguments, [shard("a\n1\n", 0), shard("b\n2\n", 0)])


def test_a_sharded_experiment_waits_for_its_shards_and_the_notebook_not_for_a_benchmark():
    jobs = {job.name: job for job in study_jobs("igdt_chp", "full")}
    assert jobs["radii"].inputs[1:] == [jobs[f"radii_shard_{k}"].outputs[0] for k in (1, 2, 3)]
    assert set(jobs["radii"].outputs) <= set(jobs["notebook"].inputs)
    assert not set(jobs["benchmark"].outputs) & set(jobs["notebook"].inputs)
