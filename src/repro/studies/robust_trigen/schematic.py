"""Figure 1."""

from matplotlib.figure import Figure

from repro.reporting.schematic import Schematic
from repro.reporting.style import CARRIER_COLOURS, panels, styled

DEVICES = {
    "grid": "Utility grid",
    "renewable": "Renewables\n(DG)",
    "battery": "Battery\n(BESS)",
    "chp": "CHP",
    "boiler": "Boiler\n(HOB)",
    "heat_store": "Heat store\n(TESS)",
    "chiller": "Chiller\n(ACH)",
    "heat_pump": "Heat pump\n(EHP)",
}


@styled
def networks() -> Figure:
    """Draw how energy and how information flow."""
    figure, (physical, cyber) = panels(
        "Figure 1. The CHP, the chiller and the heat pump couple the three carriers",
        rows=2,
        height=7.0,
        height_ratios=[6.0, 3.2],
    )

    physical.set_title("(a) Physical network")
    drawing = Schematic(physical, 13.6, 6.0)
    drawing.bus("electricity", 4.6, 0.2, 12.7)
    drawing.bus("heat", 2.55, 3.0, 12.7)
    drawing.bus("cooling", 0.5, 0.2, 12.7)
    for device, centre, flows in [
        ("grid", (3.9, 5.6), {"electricity": "both"}),
        ("renewable", (6.7, 5.6), {"electricity": "out"}),
        ("battery", (9.5, 5.6), {"electricity": "both"}),
        ("chp", (3.9, 3.58), {"electricity": "out", "heat": "out"}),
        ("boiler", (6.7, 3.58), {"heat": "out"}),
        ("heat_store", (9.5, 3.58), {"heat": "both"}),
        ("heat_pump", (1.3, 1.53), {"electricity": "in", "cooling": "out"}),
        ("chiller", (5.3, 1.53), {"heat": "in", "cooling": "out"}),
    ]:
        drawing.device(centre, DEVICES[device], device, **flows)
    drawing.box((9.5, 1.53), "Wasted heat")
    drawing.arrow((9.5, 2.55), (9.5, 1.88), CARRIER_COLOURS["heat"])

    cyber.set_title("(b) Cyber network: states and forecasts go up, schedules come down")
    drawing = Schematic(cyber, 13.6, 3.2)
    drawing.box((6.8, 2.65), "Energy\nmanagement")
    drawing.box((2.55, 2.65), DEVICES["grid"], "grid")
    drawing.box((11.05, 2.65), "Demands")
    drawing.arrow((3.3, 2.65), (6.05, 2.65), label="time-of-use prices")
    drawing.arrow((10.3, 2.65), (7.55, 2.65), label="forecasts and bounds")
    drawing.arrow((6.8, 2.3), (6.8, 1.55), arrowstyle="<|-")
    drawing.arrow((1.1, 1.55), (12.5, 1.55), arrowstyle="-", shrinkB=0)
    for place, device in enumerate(list(DEVICES)[1:]):
        x = 1.1 + 1.9 * place
        drawing.box((x, 0.45), DEVICES[device], device)
        drawing.arrow((x, 1.55), (x, 0.8), arrowstyle="-|>")
    return figure
