"""The files that `repro reproduce` lays out. setup.py reads this too, so it imports nothing."""

LAID_OUT = (
    "Snakefile",
    "*.md",
    "LICENSE",
    "CITATION.cff",
    "config/*",
    "data/**/*",
    "docs/*",
    "notebooks/*",
    "profiles/*/*",
)
DOWNLOADED = "data/cambridge"
"""Where a user may have put the archive of the metered study, which is never passed on."""
