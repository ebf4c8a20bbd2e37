name: Build and test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    strategy:
      fail-fast: false
      matrix:
        debian: [12, 13]
    runs-on: ubuntu-24.04
    container: debian:${{ matrix.debian }}
    timeout-minutes: 120
    steps:
      # Without git, the checkout would be a plain folder.
      - run: apt-get update -qq && apt-get install -y -qq git ca-certificates
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: Utilities/web
      - run: DESPECKLE_WEB=$PWD/build/web/dist Utilities/test
      # Each release of clang-format lays code out in its own way.
      - if: matrix.debian == 12
        run: Utilities/lint && Utilities/sanitize

  filters-and-slicer:
    strategy:
      fail-fast: false
      matrix:
        system: [macos-15, windows-2022]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash -el {0}
    env:
      # The oldest that Slicer 5.8 and 5.10 are built for.
      MACOSX_DEPLOYMENT_TARGET: "13.0"
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-name: despeckle
          create-args: --channel conda-forge libitk-devel=5.4 eigen gtest libtiff
      - name: Build
        run: |
          cmake -S . -B build -DCMAKE_BUILD_TYPE=Release -DDespeckle_BUILD_TESTING=ON \
            -DCMAKE_PREFIX_PATH="$CONDA_PREFIX;$CONDA_PREFIX/Library"
          cmake --build build --config Release --parallel 3
      - name: Test
        run: ctest --test-dir build --build-config Release --parallel 3 --output-on-failure --no-tests=error
      - name: Run the command-line module
        run: |
          build/Slicer/DespeckleUltrasound Testing/Formats/unmarked.png "$RUNNER_TEMP/résultat 超.nrrd"
          test -s "$RUNNER_TEMP/résultat 超.nrrd"
