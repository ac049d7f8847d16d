# Grows the corpus that pull requests start from, and then prunes it.
name: ClusterFuzzLite, batch

on:
  schedule:
    - cron: "43 4 * * *"
  workflow_dispatch:

permissions:
  actions: read
  contents: read

concurrency: clusterfuzzlite-batch

jobs:
  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 150
    strategy:
      fail-fast: false
      max-parallel: 1 # Each job takes up the corpus that the one before it stored.
      matrix:
        include:
          - {mode: batch, sanitizer: address, seconds: 3600}
          - {mode: batch, sanitizer: undefined, seconds: 3600}
          - {mode: prune, sanitizer: address, seconds: 600}
    steps:
      # Without it the actions cannot read base_os_version, and run the targets on an older Ubuntu
      # than they were built on.
      - uses: actions/checkout@v5
      - uses: google/clusterfuzzlite/actions/build_fuzzers@v1
        with:
          language: c++
          sanitizer: ${{ matrix.sanitizer }}
          github-token: ${{ secrets.GITHUB_TOKEN }}
      - uses: google/clusterfuzzlite/actions/run_fuzzers@v1
        with:
          mode: ${{ matrix.mode }}
          fuzz-seconds: ${{ matrix.seconds }}
          sanitizer: ${{ matrix.sanitizer }}
          github-token: ${{ secrets.GITHUB_TOKEN }}
