"""Units, currencies and cumulative readings."""
