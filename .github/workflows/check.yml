name: Check

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    # As root on Debian, .ci/run installs what it needs.
    container: rust:bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          # The public API is compared with that of an earlier commit.
          fetch-depth: 0
      - run: git config --global safe.directory '*'
      - name: Add the toolchains
        run: |
          rustup component add clippy rustfmt
          rustup target add aarch64-unknown-linux-gnu x86_64-pc-windows-gnu
          rustup toolchain install --profile minimal "$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)"
      - run: .ci/run

  others:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      # The tests compare text files byte for byte.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - run: cargo test --locked
