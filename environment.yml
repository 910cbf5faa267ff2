# conda env create -f environment.yml && conda activate chp-microgrid-repro; micromamba works alike
# The pins live in requirements.lock alone, so conda and ./run install the same versions.
name: chp-microgrid-repro
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.lock
      - --editable .
