name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: reports
          path: |
            reports/
            !reports/work/

  # As a user installs it: no make, no pinned versions. The tests that kill processes or build a wheel need Linux.
  systems:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
        exclude: [{os: ubuntu-latest, python: "3.11"}]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      PYTHONUTF8: "1" # for the tests' own files
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install --editable ".[dev]"
      - run: orbitfall run
      - run: orbitfall run config/examples/cubesat.yaml -- assessment
      - run: pytest --numprocesses auto --dist loadfile tests/propagation tests/prediction tests/assessment tests/cli

  lowest:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install uv && uv pip install --system --resolution lowest-direct --editable .
      - run: orbitfall run
      - run: orbitfall run config/examples/cubesat.yaml -- assessment
