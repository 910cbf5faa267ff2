"""What people type into site.yaml means what they meant, or is refused."""

import pytest

from repro import InputError
from repro.site.config.loading import read_settings

SITE = """format: 1
timezone: UTC
series:
  0815: {{file: a.csv, known: yes, cumulative: off, where: {{Meter: 0189, Id: 12e3, Land: NO}}}}
demands:
  electricity: {{series: 0815, lost_load_cost: 1e3}}
uncertainty: {{holidays: {region}}}
devices:
  grid: {{type: grid, buy_price: 2e-1, max_buy: 070}}
  engine:
    type: generator
    capacity: 9
    marginal_cost: {cost}
    min_up_hours: {hours}
"""


def settings(folder, region="NO", cost="0.1", hours="1.5"):
    (folder / "site.yaml").write_text(SITE.format(region=region, cost=cost, hours=hours))
    return read_settings(folder / "site.yaml")


@pytest.mark.parametrize("region", ["NO", "DE-Augsburg", "de-by"])
def test_words_and_digits_keep_their_meaning(tmp_path, region):
    found = settings(tmp_path, region)
    source, grid = found.series["0815"], found.devices["grid"]
    assert (source.known, source.cumulative, source.where) == (
        True,
        False,
        {"Meter": "0189", "Id": "12e3", "Land": "NO"},
    )
    assert (grid.buy_price, grid.max_buy, found.demands["electricity"].lost_load_cost) == (0.2, 70, 1000)
    assert found.uncertainty.holidays == region


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"hours": "1:30"}, r"min_up_hours = 1:30: .*write 1\.5"),
        ({"hours": "1,5"}, "min_up_hours = 1,5: .*decimal point"),
        ({"cost": "0,035"}, "marginal_cost = 0,035: .*decimal point"),
    ],
)
def test_a_number_in_another_notation_is_refused_with_the_right_one(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        settings(tmp_path, **keys)
