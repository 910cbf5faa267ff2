"""Fit all the stand-in profiles of a recipe again: `python -m repro.cli.refit`. See data/README.md."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from repro.cli.exits import plain_errors
from repro.files import write_atomically
from repro.inputs.fits import fit_all


def main(argv: Sequence[str] | None = None) -> None:
    """Write each file that the recipe names, from the full series."""
    parser = argparse.ArgumentParser(prog="python -m repro.cli.refit", description=main.__doc__)
    parser.add_argument("recipe", type=Path, help="such as data/fits.yaml")
    parser.add_argument("sources", type=Path, help="the folder that holds the series")
    arguments = parser.parse_args(argv)
    with plain_errors():
        files = fit_all(arguments.recipe, arguments.sources)
        write_atomically(files)
        print(*files, sep="\n")


if __name__ == "__main__":
    main()
