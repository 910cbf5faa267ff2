"""The parts of a forecast: a cleaned history, an expected course, and the errors that such courses have had."""
