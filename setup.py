"""Put the compendium's own files into the wheel, for `repro reproduce`, `init` and `verify`."""

import runpy
import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

CONTENTS = runpy.run_path("src/repro/cli/contents.py")
SHIPPED = (*CONTENTS["LAID_OUT"], "results/*/*")


class BuildWithCompendium(build_py):
    """An editable install needs no copy, since it finds the checkout."""

    def run(self) -> None:
        """Build the package, and copy the files into it."""
        shutil.rmtree(Path(self.build_lib, "repro"), ignore_errors=True)
        super().run()
        for path in [] if self.editable_mode else (path for pattern in SHIPPED for path in Path().glob(pattern)):
            if path.is_file() and not path.is_relative_to(CONTENTS["DOWNLOADED"]):
                target = Path(self.build_lib, "repro", "compendium", path)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)


setup(cmdclass={"build_py": BuildWithCompendium})
