"""Replay a site's history with every method, and score the days."""
