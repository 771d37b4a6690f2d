# Builds and tests a package for each system. For a tag such as v0.2.0, it attaches them to a draft release.
# Untested: this has passed actionlint, but has never run.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - name: Keep line endings as they are
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Check that the tag is the version in Cargo.toml
        if: github.ref_type == 'tag'
        run: grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - name: Install Rust
        run: |
          rustup toolchain install stable --profile minimal --no-self-update
          rustup default stable
      - name: Install system packages
        if: runner.os == 'Linux'
        run: tools/install build dist ffmpeg window
      - name: Point to libclang and llvm-objdump
        if: runner.os == 'Windows'
        run: |
          echo 'LIBCLANG_PATH=C:/Program Files/LLVM/bin' >> "$GITHUB_ENV"
          echo 'C:/Program Files/LLVM/bin' >> "$GITHUB_PATH"
      - name: Build the package
        run: tools/dist
      - name: Test the package, with the FFmpeg that it was built from out of reach
        run: |
          mv target/ffmpeg target/ffmpeg-hidden
          tools/test-dist target/dist
      - uses: actions/upload-artifact@v4
        with:
          name: package-${{ matrix.os }}
          path: target/dist/foreigners-*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: package
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - name: Make a draft release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum foreigners-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes foreigners-* SHA256SUMS
