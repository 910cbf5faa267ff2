"""What sections 4.2 to 4.5 say about the schedules, in our words, each with its test."""

from dataclasses import dataclass, replace

from repro.reporting.checks import Check
from repro.studies.robust_trigen.comparisons import (
    NAMES,
    NOTICEABLE,
    has_signs,
    is_small,
    moved_hours,
    moves,
    name_hours,
    resembles,
)
from repro.studies.robust_trigen.config import Config
from repro.studies.robust_trigen.optima import NARROW_CASES, Optima
from repro.studies.robust_trigen.plant import CASE_LABELS

CHP, BOILER, CHILLER, HEAT_PUMP = "chp.output", "boiler.output", "chiller.output", "heat_pump.output"
TRADE, BATTERY, HEAT_STORE = "grid.net", "battery.level", "heat_store.level"
UP, DOWN = +1, -1


@dataclass(frozen=True)
class Statement:
    """One statement with its check."""

    id: str
    exhibit: str
    text: str
    check: Check


def judge_statements(config: Config, optima: Optima) -> list[Statement]:
    """Return every statement, in the paper's order."""
    sizes = {
        CHP: config.chp.capacity_kw,
        BOILER: config.boiler.capacity_kw,
        CHILLER: config.chiller.capacity_kw,
        HEAT_PUMP: config.heat_pump.capacity_kw,
        TRADE: config.read_profile()["electric_kw"].mean(),  # the grid has no capacity
        BATTERY: config.battery.capacity_kwh,
        HEAT_STORE: config.heat_store.capacity_kwh,
    }
    return [
        Statement(f"case_{number}_{name}", exhibit, f"Case {number}: {text}", check)
        for number, case in enumerate([_case_1, _case_2, _case_3, _case_4], start=1)
        for name, exhibit, text, check in case(optima, sizes)
    ]


StatementParts = list[tuple[str, str, str, Check]]


def _case_1(optima: Optima, sizes: dict[str, float]) -> StatementParts:
    case, thermal = "electric", [BOILER, CHILLER, HEAT_PUMP]
    hours = moved_hours(optima, case, thermal)
    coupled = Check("in some hours", f"at every optimum, in {name_hours(hours)}", "one hour or more", bool(hours))
    return [
        ("chp", "fig_2", "the CHP makes more in hours 1-4", moves(optima, case, CHP, range(1, 5), UP)),
        ("purchases", "fig_2", "more electricity is bought", moves(optima, case, "grid.buy", ["day"], UP)),
        ("sales", "fig_2", "less is sold at the peak price", _sells_less(optima, case)),
        (
            "thermal_small",
            "fig_2",
            "heating and cooling devices change little",
            is_small(optima, case, {name: sizes[name] for name in thermal}),
        ),
        ("thermal_coupled", "fig_2", "heating and cooling devices do change", coupled),
        ("boiler", "fig_2", "the boiler makes more in hour 18", moves(optima, case, BOILER, [18], UP)),
        ("chiller", "fig_3", "the chiller cools more in hour 18", moves(optima, case, CHILLER, [18], UP)),
        ("heat_pump", "fig_3", "the heat pump cools less in hour 18", moves(optima, case, HEAT_PUMP, [18], DOWN)),
    ]


def _case_2(optima: Optima, sizes: dict[str, float]) -> StatementParts:
    case, boiler_hours, sale_hours = "heat", [*range(7, 12), *range(13, 25)], [4, 6, 7, 23, 24]
    fullest = optima.hourly(case, HEAT_STORE).max()
    not_full = Check(
        "not filled",
        f"at most {fullest['high']:.0f} of {sizes[HEAT_STORE]:g} kWh",
        f"by more than {NOTICEABLE} kWh",
        bool(fullest["low"] < sizes[HEAT_STORE] - NOTICEABLE),
    )
    shifts = has_signs(
        {
            window: (optima.span(case, "battery.net", window), sign)
            for window, sign in [("off_peak", UP), ("peak", DOWN)]
        },
        "charged, then discharged",
    )
    return [
        ("chp", "fig_4", "the CHP runs at capacity all day", _at_capacity(optima, case, sizes[CHP])),
        (
            "boiler",
            "fig_4",
            "the boiler makes more in hours 7-11 and 13-24",
            moves(optima, case, BOILER, boiler_hours, UP),
        ),
        ("trade", "fig_4", "trade changes little", is_small(optima, case, {TRADE: sizes[TRADE]})),
        (
            "sales",
            "fig_4",
            "less is sold in hours 4, 6, 7, 23 and 24",
            moves(optima, case, "grid.sell", sale_hours, DOWN),
        ),
        (
            "heat_pump",
            "fig_5",
            "the heat pump cools more in hours 4, 6, 7, 23 and 24",
            moves(optima, case, HEAT_PUMP, sale_hours, UP),
        ),
        (
            "chiller",
            "fig_5",
            "the chiller cools less in hours 12, 13 and 17",
            moves(optima, case, CHILLER, [12, 13, 17], DOWN),
        ),
        ("heat_store", "fig_4", "the heat store is not used in full", not_full),
        ("battery", "fig_4", "the battery charges off-peak and discharges at the peak", shifts),
    ]


def _case_3(optima: Optima, sizes: dict[str, float]) -> StatementParts:
    case = "cooling"
    effect, ours = _effects(optima, {name: CASE_LABELS[name] for name in ["electric", "heat", case]})
    smallest = Check("least", ours, "smallest mean hourly change", effect[case] == min(effect.values()))
    labels = {name: CASE_LABELS[original] for name, original in NARROW_CASES.items()} | {case: CASE_LABELS[case]}
    effect, ours = _effects(optima, labels)
    explained = Check(
        "the narrow box",
        f"with equal boxes: {ours}",
        "no longer the smallest once the boxes are equal",
        effect[case] > min(effect.values()),
    )
    return [
        ("effect", "fig_6", "the schedule changes less than in Cases 1 and 2", smallest),
        ("reason", "fig_6", "the change is smallest because the box for cooling is the narrowest", explained),
        ("chp", "fig_6", "the CHP changes little", is_small(optima, case, {CHP: sizes[CHP]})),
        ("trade", "fig_6", "trade changes little", is_small(optima, case, {TRADE: sizes[TRADE]})),
        ("boiler", "fig_6", "the boiler makes more in hours 18 and 20", moves(optima, case, BOILER, [18, 20], UP)),
        ("chiller", "fig_7", "the chiller cools more in hours 18 and 20", moves(optima, case, CHILLER, [18, 20], UP)),
        ("off_peak", "fig_7", "the heat pump cools more off-peak", moves(optima, case, HEAT_PUMP, ["off_peak"], UP)),
        ("peak", "fig_7", "the chiller cools more at the peak", moves(optima, case, CHILLER, ["peak"], UP)),
        (
            "stores",
            "fig_6",
            "both stores change little",
            is_small(optima, case, {name: sizes[name] for name in [BATTERY, HEAT_STORE]}),
        ),
    ]


def _case_4(optima: Optima, sizes: dict[str, float]) -> StatementParts:
    case = "all"
    effect, ours = _effects(optima, {name: label for name, label in CASE_LABELS.items() if name != "nominal"})
    largest = Check("most", ours, "largest mean hourly change", effect[case] == max(effect.values()))
    return [
        ("effect", "fig_8", "the schedule changes more than in any other case", largest),
        ("chp", "fig_8", "the CHP runs at capacity all day", _at_capacity(optima, case, sizes[CHP])),
        ("trade", "fig_8", "trade resembles Case 1", resembles(optima, case, "electric", [TRADE])),
        ("boiler", "fig_8", "the boiler resembles Case 2", resembles(optima, case, "heat", [BOILER])),
        (
            "cooling",
            "fig_9",
            "chiller and heat pump resemble Case 3",
            resembles(optima, case, "cooling", [CHILLER, HEAT_PUMP]),
        ),
        ("battery", "fig_8", "the battery resembles Case 1", resembles(optima, case, "electric", [BATTERY])),
        ("heat_store", "fig_8", "the heat store resembles Case 2", resembles(optima, case, "heat", [HEAT_STORE])),
    ]


def _sells_less(optima: Optima, case: str) -> Check:
    """The tariff has three prices and the paper names two, so the statement holds if either meaning of peak fits."""
    top, wide = (moves(optima, case, "grid.sell", [window], DOWN) for window in ("peak", "above_off_peak"))
    return top if top.agrees else replace(wide, ours=f"{wide.ours}. At the highest price alone, {top.ours}")


def _at_capacity(optima: Optima, case: str, capacity: float) -> Check:
    minimum = optima.hourly(case, CHP).min()
    is_full = bool(minimum["high"] >= capacity - NOTICEABLE)
    if is_full:
        ours = f"at least {minimum['low']:.0f} kW in every hour, at every optimum"
    else:
        ours = f"as low as {minimum['high']:.0f} kW, against a capacity of {capacity:g} kW"
    return Check(f"{capacity:g} kW", ours, f"{NOTICEABLE} kW", is_full)


def _effects(optima: Optima, labels: dict[str, str]) -> tuple[dict[str, float], str]:
    """Return each case's mean hourly change over all the quantities that the figures show, as numbers and as text."""
    effect = {case: optima.distance(case, "nominal", list(NAMES)) for case in labels}
    return effect, ", ".join(f"{labels[case]} {value:.1f} kW" for case, value in effect.items())
