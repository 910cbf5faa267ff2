"""Each method's plan for a day."""
