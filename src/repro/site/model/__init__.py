"""The one model of a day, and what a plan costs once the day is known."""
