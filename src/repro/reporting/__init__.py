"""Plot style, schematics, claim verdicts, provenance and progress."""
