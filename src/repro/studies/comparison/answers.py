"""The trial's answers, by the rule of its design: yes only if the same method is shown to save in both samples."""

from collections.abc import Sequence

import pandas as pd

from repro.reporting.summaries import span
from repro.site.config.method_settings import BASE, FORESIGHT
from repro.studies.comparison.config import LOOK_AHEAD
from repro.studies.comparison.contrasts import RESERVE, SIX


class Answer:
    """What some methods save against a baseline in one situation, from `contrasts`. Savings are in per cent."""

    def __init__(self, contrasts: pd.DataFrame, situation: str, *methods: str, baseline: str = BASE) -> None:
        """With no `methods`, they are the six papers'."""
        rows = contrasts[(contrasts["situation"] == situation) & (contrasts["baseline"] == baseline)]
        self.rows = rows[rows["method"].isin(methods or SIX)]

    @property
    def confirmed(self) -> Sequence[str]:
        """The methods whose whole interval lies above zero in both samples, the one that saves most first."""
        means = self.rows.groupby("method")["saving"].mean().sort_values(ascending=False)
        return [method for method in means.index if (self._of(method)["saving_low"] > 0).all()]

    @property
    def costlier(self) -> Sequence[str]:
        """The methods whose whole interval lies below zero in both samples."""
        return [method for method in self.rows["method"].unique() if (self._of(method)["saving_high"] < 0).all()]

    @property
    def at_most(self) -> float:
        """The highest upper end of any interval."""
        return float(100 * self.rows["saving_high"].max())

    def span(self, column: str = "saving", decimals: int = 1) -> str:
        """Return a column's range over the methods and samples. A price stays in GBP/kWh."""
        return span(self.rows[column] * (1 if column.startswith("break_even") else 100), f"{{:z.{decimals}f}}")

    @property
    def amount(self) -> str:
        """The best confirmed method's saving in each sample, or else the most that any could save."""
        if not self.confirmed:
            return f"at most {self.at_most:z.1f}%"
        ends = 100 * self._of(self.confirmed[0])[["saving", "saving_low", "saving_high"]].to_numpy()
        return " and ".join("{:.1f}% ({:.1f} to {:.1f})".format(*each) for each in ends)

    def __str__(self) -> str:
        """Return the `amount`, after the name of its method if there is one."""
        return ": ".join([*self.confirmed[:1], self.amount])

    def _of(self, method: str) -> pd.DataFrame:
        return self.rows[self.rows["method"] == method]


def answers(contrasts: pd.DataFrame) -> dict[str, dict[str, Answer]]:
    """Return each situation's answers, under the names that the claims and the text use."""
    return {
        situation: {
            "six": Answer(contrasts, situation),
            "beyond_reserve": Answer(contrasts, situation, baseline=RESERVE),
            **{method: Answer(contrasts, situation, method) for method in (RESERVE, LOOK_AHEAD, FORESIGHT)},
        }
        for situation in contrasts["situation"].unique()
    }
