"""Installs the package outside the checkout, and uses it there. Its dependencies are those of this environment."""

import json
import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from support import ROOT, published

pytestmark = pytest.mark.end_to_end
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
ALONE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source") / "repository"
    anywhere = shutil.ignore_patterns(".*", "executed", "*.egg-info", "__pycache__")
    at_the_top = {str(ROOT): {"build", "report", "runs", "figures"}}
    shutil.copytree(ROOT, folder, ignore=lambda path, names: anywhere(path, names) | at_the_top.get(str(path), set()))
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "All"]):
        subprocess.run(["git", *command], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_installed_package_reproduces_verifies_and_schedules(repository, tmp_path, way):
    source, target, elsewhere = f"git+{repository.as_uri()}", tmp_path / "packages", tmp_path / "elsewhere"
    if way == "wheel":
        subprocess.run([*PIP, "wheel", *ALONE, "--wheel-dir", tmp_path, repository], check=True)
        (source,) = tmp_path.glob("*.whl")
    subprocess.run([*PIP, "install", *ALONE, "--target", target, source], check=True)
    elsewhere.mkdir()

    def run(*command):
        environment = os.environ | {"PYTHONPATH": str(target)}
        done = subprocess.run(
            [sys.executable, *command], cwd=elsewhere, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    assert run("-c", "from repro.files import shipped; print(shipped())").startswith(str(target))
    repro = target / "bin" / "repro"
    run(repro, "reproduce", "copy", "results/robust_trigen/cases.csv")
    found = pd.read_csv(elsewhere / "copy/results/robust_trigen/cases.csv")
    assert found["cost"].tolist() == pytest.approx(published("robust_trigen", "cases")["cost"].tolist())
    if way == "wheel":
        run(repro, "reproduce", "copy", "interval_cchp", "--scale", "quick")
        assert (elsewhere / "copy/build/quick/figures/interval_cchp/costs.png").exists()
        assert "1 of 1 experiments agree" in run(repro, "verify", "kl_chp/thresholds")
    run(repro, "init", "site")
    run(repro, "schedule", "site/site.yaml", "--method", "chance", "--out", "plan")
    assert json.loads((elsewhere / "plan/summary.json").read_text())["status"] == "optimal"
