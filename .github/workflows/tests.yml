# The README's test command, on each system that users have.
name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    env:
      OPENBLAS_NUM_THREADS: "1" # the tests already use every core
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # the tests of the promises run earlier releases
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install uv && uv run playwright install --with-deps chromium
      - name: Lint and check types
        if: runner.os == 'Linux'
        run: uv run ruff check && uv run ruff format --check && uv run mypy --strict
      - name: Download the outside data, so that the tests do not race for them
        shell: uv run python {0}
        run: |
          from demolit import datasets
          for name in datasets.catalogue().query("not ships").index:
              datasets.path(name)
      # With CI set a skip fails, and the files of DEMOLIT_REFERENCE are not to be had.
      - run: env -u CI uv run pytest
