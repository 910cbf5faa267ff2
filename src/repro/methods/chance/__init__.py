"""Sampled chance constraints."""
