import pandas as pd
import pyomo.environ as pyo
from small_sites import grid, write_site

from repro.devices import assembly, specs
from repro.devices.commitment import add_commitment
from repro.devices.converter import add_converter
from repro.site.config.loading import load_site
from repro.site.model.day import Day
from repro.site.planning.stochastic import commitment_of
from repro.site.report.operating import switching


class Rules(specs.Switched):
    output_range = property(lambda _: (0, 9))


def test_any_device_with_a_commitment_is_in_the_switching_table_and_in_the_decomposition(tmp_path, monkeypatch):
    def add_switched_converter(model, name):
        block = add_converter(model, name)
        add_commitment(model, name, Rules(no_load_cost=1))
        block.needs_on = pyo.Constraint(model.steps, rule=lambda b, t: b.output[t] <= 9 * b.on[t])

    monkeypatch.setitem(assembly.BLOCKS, specs.Converter, add_switched_converter)
    table = pd.DataFrame({"warmth": [0, 6, 0]}, pd.date_range("2024-01-01", periods=3, freq="h"))
    pump = {"type": "converter", "source": "electricity", "carrier": "heat", "efficiency": 3, "capacity": 9}
    demands = {"heat": {"series": "warmth", "lost_load_cost": 9}}
    site = load_site(write_site(tmp_path, table, demands=demands, devices={"pump": pump, "grid": grid(0.1)}))
    day = Day(site.settings, site.table)
    assert commitment_of(day, day.problem).leading.shape == (3, 1)
    day.model.solve_unaudited()
    found = switching(day, day.model.table().rename(columns={"hour": "timestamp"}))
    assert found.to_numpy().tolist() == [[1, "pump", "start", 1], [2, "pump", "stop", 0]]
