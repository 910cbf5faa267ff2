"""The script ./run, on a copy with stub interpreters, so that nothing is installed."""

import fcntl
import os
import runpy
import shutil
import sys

import pytest

from support import ROOT


@pytest.fixture
def script(tmp_path):
    for name in ("run", "pyproject.toml", "requirements.lock"):
        shutil.copy(ROOT / name, tmp_path)
    return runpy.run_path(str(tmp_path / "run"))["main"].__globals__


def offer(folder, monkeypatch, minors):
    """Put interpreters that claim these versions on PATH. The first one runs the script."""
    for minor in minors:
        path = folder / f"python3.{minor}"
        path.write_text(f'#!/bin/sh\nexec "{sys.executable}" -c "import sys; sys.version_info = (3, {minor}, 0); $2"\n')
        path.chmod(0o755)
    monkeypatch.setenv("PATH", str(folder))
    monkeypatch.setattr(sys, "executable", str(folder / f"python3.{minors[0]}"))


@pytest.mark.parametrize(("minors", "chosen"), [([14, 12], 12), ([13, 11], 13), ([9, 14, 13], 13), ([10, 14], 14)])
def test_an_interpreter_with_wheels_is_preferred(script, tmp_path, monkeypatch, capsys, minors, chosen):
    offer(tmp_path, monkeypatch, minors)
    assert script["find_python"]() == str(tmp_path / f"python3.{chosen}")
    assert ("needs a C compiler" in capsys.readouterr().err) == (chosen == 14)


def test_an_old_interpreter_is_refused_with_the_range(script, tmp_path, monkeypatch):
    offer(tmp_path, monkeypatch, [10])
    with pytest.raises(SystemExit, match=r"3\.11 to 3\.13"):
        script["find_python"]()


def test_set_up_holds_a_lock_that_nfs_grants(script, monkeypatch):
    """NFS turns flock into a POSIX lock, which needs a file that is open for writing. So does lockf on any disk."""
    steps = []
    monkeypatch.setattr(fcntl, "flock", lambda *arguments: (fcntl.lockf(*arguments), steps.append("lock")))
    monkeypatch.setitem(script, "set_up", lambda: steps.append("set up"))
    monkeypatch.setattr(os, "execvp", lambda name, _: steps.append(name))
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(sys, "argv", ["run", "pytest"])
    script["main"]()
    assert steps == ["lock", "set up", "pytest"]
