"""The idea of a backtest, on the notebook's toy: plan from the past, and judge each plan on the same later days."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from repro.reporting.style import BLACK, GREY, legend_below, panels, styled
from repro.site.report.backtest_figures import METHODS


@styled
def backtest(curve: pd.Series, orders: pd.Series, costs: pd.DataFrame, foresight: float, late_price: float) -> Figure:
    """Draw the mean cost of each order on the test days, and what each method saves against the first.

    `curve` gives the mean cost in USD by the order in kWh. `orders` and the columns of `costs`, which has a row for
    each test day, are by method.
    """
    saved = (costs.iloc[:, 0] - costs["stochastic"]).mean()
    title = f"With late power at {late_price:.2f} USD/kWh, the stochastic order saves {saved:z.2f} USD a day"
    figure, (left, right) = panels(title, columns=2)
    left.plot(curve, color=GREY, label="Any order")
    left.axhline(foresight, color=BLACK, linestyle=":", label="Perfect foresight")
    savings = costs.rsub(costs.iloc[:, 0], axis=0)
    margins = stats.t.ppf(0.975, len(savings) - 1) * savings.sem()
    for method in orders.index:
        style: dict[str, Any] = METHODS[method] | {"markersize": 7, "linestyle": "none"}
        left.plot(orders[method], costs[method].mean(), label=method, **style)
        right.errorbar(method, savings[method].mean(), margins[method], capsize=4, **style)
    left.set(xlabel="Order (kWh)", ylabel="Mean cost on the test days (USD)", ylim=(0, None))
    right.axhline(0, color=BLACK, linewidth=0.8)
    right.set(xlabel="Method, with its 95% interval", ylabel="Mean saving (USD)", xlim=(-0.5, len(orders) - 0.5))
    legend_below(figure, 5)
    return figure
