name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: "3.11" }
          - { os: ubuntu-latest, python: "3.13" }
          - { os: windows-latest, python: "3.11" }
          - { os: windows-latest, python: "3.14" }
          - { os: macos-latest, python: "3.11" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python packaging/bootstrap.py test

  build:
    strategy:
      fail-fast: false
      matrix:
        # A frozen program needs a C library as new as its builder's, hence the older Ubuntu.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - run: python packaging/bootstrap.py setup
      - run: python packaging/bootstrap.py build

      - if: runner.os == 'Linux'
        name: Install, self-test and remove
        run: python packaging/bootstrap.py check

      - if: runner.os == 'Windows'
        name: Install, try as a planner would and remove
        run: ./packaging/windows/check.ps1

      - if: always() && runner.os == 'Windows'
        uses: actions/upload-artifact@v4
        with:
          name: screenshots-Windows
          path: build/check

      - if: runner.os == 'macOS'
        name: Unpack and self-test
        run: |
          ditto -x -k dist/*.zip "$RUNNER_TEMP/mes outils é"
          programs="$RUNNER_TEMP/mes outils é/GEP Desktop.app/Contents/MacOS"
          .venv/bin/python packaging/check_command.py "$programs/gep"
          cd "$RUNNER_TEMP"
          "$programs/gep-desktop" --self-test

      - uses: actions/upload-artifact@v4
        with:
          name: gep-desktop-${{ runner.os }}
          if-no-files-found: error
          path: |
            dist/*.deb
            dist/*.tar.gz
            dist/*.zip
            dist/*-setup.exe
