"""Plants as plain descriptions (`specs`), as Pyomo blocks (one module a device), and their audit."""
