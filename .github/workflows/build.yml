name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  programs:
    name: Test and build on ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      CARGO_INCREMENTAL: 0
      RUSTUP_TOOLCHAIN: "1.95"
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install ${{ env.RUSTUP_TOOLCHAIN }} --profile minimal
      - run: cargo test --workspace --locked
      - run: cargo build --release --locked --package tombolo --package tombolo-mod
      - uses: actions/upload-artifact@v4
        with:
          name: tombolo-${{ runner.os }}-${{ runner.arch }}
          if-no-files-found: error
          path: |
            target/release/tombolo
            target/release/tombolo.exe
            target/release/tombolo-mod
            target/release/tombolo-mod.exe

  interop:
    name: Linters and outside programs
    runs-on: ubuntu-latest
    # The script installs Debian's packages, as root.
    container: rust:1.95-bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run
