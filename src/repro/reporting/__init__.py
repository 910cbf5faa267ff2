"""Plot style, schematics, claim verdicts, provenance and progress."""

from pathlib import Path

TEMPLATES = Path(__file__).with_name("templates")
