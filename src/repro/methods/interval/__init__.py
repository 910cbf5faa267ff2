"""Interval programming."""
