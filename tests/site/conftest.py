import pytest
import yaml

from repro.inputs.config import with_overrides
from repro.site.example import write_example

LIGHT = {method: {"frontier": []} for method in ("chance", "robust", "kl", "igdt", "interval")}


@pytest.fixture
def example(tmp_path):
    """Writes the example site with some keys changed, and returns its path.

    It has few scenarios and no frontiers, and settles whole days.
    """
    path = write_example(tmp_path / "site")[0]
    settings = yaml.safe_load(path.read_text())
    settings["backtest"]["settlement"] = "whole_day"
    settings = with_overrides(settings, {"methods": LIGHT | {"stochastic": {"scenarios": 4, "frontier": []}}})

    def write(changes=()):
        path.write_text(yaml.safe_dump(with_overrides(settings, dict(changes)), sort_keys=False))
        return path

    return write
