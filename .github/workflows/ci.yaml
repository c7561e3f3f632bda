name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: bash .ci/run
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: reports
          path: |
            reports/
            !reports/work/

  # As a user installs it: no make, no pinned versions, and the system's own default encoding.
  systems:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
        exclude: [{os: ubuntu-latest, python: "3.11"}]
        include: [{os: macos-15-intel, python: "3.13"}] # it gets an older numba
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install --editable ".[dev]"
      - run: orbitfall run
      - run: orbitfall run config/examples/cubesat.yaml -- assessment
      - run: >-
          pytest --numprocesses auto --dist loadfile
          tests/compiled tests/inputs tests/atmosphere tests/pipeline tests/calibration
          tests/propagation tests/prediction tests/assessment tests/cli

  wheels:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: python -m pip install uv packaging
      - run: python benchmarks/wheels.py

  lowest:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: python -m pip install uv && uv pip install --system --resolution lowest-direct --editable .
      - run: orbitfall run
      - run: orbitfall run config/examples/cubesat.yaml -- assessment
