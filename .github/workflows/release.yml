name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  linux:
    strategy:
      matrix:
        include:
          # A wheel runs on the release that built it, and on later ones.
          - { debian: 12, script: wheel, files: build/dist/* }
          - { debian: 12, script: deb, files: build-deb/dist/*.deb }
          - { debian: 13, script: deb, files: build-deb/dist/*.deb }
          - { debian: 12, script: web, files: build/web/dist/despeckle* }
    runs-on: ubuntu-24.04
    container: debian:${{ matrix.debian }}
    timeout-minutes: 90
    steps:
      - run: apt-get update -qq && apt-get install -y -qq git ca-certificates
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      # Debian has one version of Python, and this fetches the others.
      - if: matrix.script == 'wheel'
        uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: Utilities/${{ matrix.script }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.script }}-debian-${{ matrix.debian }}
          path: ${{ matrix.files }}
          if-no-files-found: error

  wheels-for-arrays:
    strategy:
      matrix:
        system: [macos-15, windows-2022]
        python: ["3.10", "3.11", "3.12", "3.13"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    env:
      MACOSX_DEPLOYMENT_TARGET: "13.0"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: Utilities/wheel ${{ matrix.python }}
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.system }}-${{ matrix.python }}
          path: build/dist/*.whl
          if-no-files-found: error

  draft:
    needs: [linux, wheels-for-arrays]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - name: Require the tag's version
        run: test -f "dist/despeckle-${GITHUB_REF_NAME#v}.tar.gz"
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --draft --verify-tag --notes "See CHANGELOG.md."
        env:
          GH_TOKEN: ${{ github.token }}
