"""Plants as plain descriptions (`specs`), as Pyomo blocks (one module for each device), and the audit of a schedule.

Equation numbers are those of the papers that the README lists. A carrier is a form of energy, such as heat. Docstrings
give flows in kW and energies in kWh, but a carrier may have other units, such as MW and MWh.
"""
