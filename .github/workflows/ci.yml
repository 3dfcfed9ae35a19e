name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

defaults:
  run:
    shell: bash

jobs:
  checks:
    name: ${{ matrix.command }}
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        command:
          - .ci/run
          - tools/sanitize.sh address
          - tools/sanitize.sh thread
          - tools/cross_check.sh free-threaded
        include:
          - command: tools/cross_check.sh clang
            packages: clang
          - command: tools/cross_check.sh arm
            packages: qemu-user g++-aarch64-linux-gnu
          - command: tools/cross_check.sh old-x86
            packages: qemu-user
          - command: tools/cross_check.sh avx512
            packages: libsimde-dev
          - command: tools/cross_check.sh windows
            packages: g++-mingw-w64-x86-64-posix wine wine64
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          # The last one becomes python3.
          python-version: |
            3.14t
            3.12
            3.11
      - if: matrix.packages
        run: sudo apt-get update && sudo apt-get install --yes --no-install-recommends ${{ matrix.packages }}
      - run: bash ${{ matrix.command }}
        env:
          # PyPI's build of torch for Linux brings gigabytes of CUDA with it.
          PIP_FIND_LINKS: https://download.pytorch.org/whl/cpu/torch/

  sdist:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: pipx run build --sdist
      - name: Check that the tag names this version
        if: github.ref_type == 'tag'
        run: test -f "dist/fourcycle-${GITHUB_REF_NAME#v}.tar.gz"
      - uses: actions/upload-artifact@v4
        with:
          name: dist-sdist
          path: dist/*.tar.gz

  wheels:
    needs: sdist
    runs-on: ${{ matrix.os }}
    # A platform on which the tests have never passed does not hold up the others' release. A wheel is
    # uploaded only after its tests pass, so a release then goes without that platform's wheel.
    continue-on-error: ${{ matrix.untried }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, untried: false }
          - { os: ubuntu-24.04-arm, untried: true }
          - { os: macos-15-intel, untried: true }
          - { os: macos-15, untried: true }
          - { os: windows-2025, untried: true }
    steps:
      - uses: actions/download-artifact@v5
        with:
          name: dist-sdist
          path: dist
      - name: Fetch Boost 1.82, which PyPI does not have for Windows
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          & "$env:CONDA\Scripts\conda.exe" create --yes --prefix "$env:RUNNER_TEMP\boost" --override-channels --channel conda-forge libboost-headers=1.82
          "BOOST_INCLUDEDIR=$env:RUNNER_TEMP\boost\Library\include" >> $env:GITHUB_ENV
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: python -m pip install "cibuildwheel>=4,<5"
      - run: python -m cibuildwheel --output-dir wheelhouse dist/*.tar.gz
        # A hang must fail this step, because a job that runs out of time is cancelled and stops the release.
        timeout-minutes: 60
      - uses: actions/upload-artifact@v4
        with:
          name: dist-${{ matrix.os }}
          path: wheelhouse/*.whl
          if-no-files-found: error

  publish:
    if: github.event_name == 'push' && github.ref_type == 'tag'
    needs: [checks, sdist, wheels]
    runs-on: ubuntu-24.04
    environment: pypi
    permissions:
      id-token: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          pattern: dist-*
          path: dist
          merge-multiple: true
      - uses: pypa/gh-action-pypi-publish@release/v1
