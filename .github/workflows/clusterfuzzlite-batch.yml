# Grows the corpus that pull requests start from, and then prunes it. Each job stores a target's
# corpus as the artifact cifuzz-corpus-TARGET, and GitHub takes a name only once in a run. So each
# job is a run of its own, and takes up the corpus that the one before it stored.
name: ClusterFuzzLite, batch

on:
  schedule:
    - cron: "43 1 * * *" # Under ASan.
    - cron: "43 4 * * *" # Under UBSan.
    - cron: "43 7 * * *" # Pruning.
  workflow_dispatch:
    inputs:
      mode:
        type: choice
        options: [batch, prune]
      sanitizer:
        type: choice
        options: [address, undefined]

permissions:
  actions: read
  contents: read

concurrency: clusterfuzzlite-batch

jobs:
  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 150
    env:
      JOB_MODE: ${{ inputs.mode || (github.event.schedule == '43 7 * * *' && 'prune' || 'batch') }}
      JOB_SANITIZER: ${{ inputs.sanitizer || (github.event.schedule == '43 4 * * *' && 'undefined' || 'address') }}
    steps:
      # Without it the actions cannot read base_os_version, and run the targets on an older Ubuntu
      # than they were built on.
      - uses: actions/checkout@v5
      - uses: google/clusterfuzzlite/actions/build_fuzzers@v1
        with:
          language: c++
          sanitizer: ${{ env.JOB_SANITIZER }}
          github-token: ${{ secrets.GITHUB_TOKEN }}
      - uses: google/clusterfuzzlite/actions/run_fuzzers@v1
        with:
          mode: ${{ env.JOB_MODE }}
          fuzz-seconds: ${{ env.JOB_MODE == 'prune' && 600 || 3600 }}
          sanitizer: ${{ env.JOB_SANITIZER }}
          github-token: ${{ secrets.GITHUB_TOKEN }}
