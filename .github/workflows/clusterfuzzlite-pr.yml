name: ClusterFuzzLite, pull requests

on:
  pull_request:

permissions:
  actions: read
  contents: read

concurrency:
  group: clusterfuzzlite-${{ github.ref }}
  cancel-in-progress: true

jobs:
  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        sanitizer: [address, undefined]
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
          mode: code-change
          fuzz-seconds: 600
          sanitizer: ${{ matrix.sanitizer }}
          github-token: ${{ secrets.GITHUB_TOKEN }}
      # The action names its own artifact after the target alone, so the second sanitizer's crash in
      # one target would be refused.
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: findings-${{ matrix.sanitizer }}
          path: out/artifacts
