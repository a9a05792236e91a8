# Runs pipeline.yaml on three machines, and joins their work. Save it as .github/workflows/grid.yml in a project that
# depends on fewcast. A job that runs out of time fails with its work kept: "Re-run failed jobs" goes on from there.
name: grid
on: [push, workflow_dispatch]

jobs:
  shard:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24 }
      - run: npm ci
      - uses: actions/cache/restore@v4
        with:
          path: artifacts
          key: shard-${{ matrix.shard }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: shard-${{ matrix.shard }}-
      - run: npx fewcast run pipeline.yaml --shard ${{ matrix.shard }}/3 --max-time 5h
      - uses: actions/cache/save@v4
        if: always()
        with:
          path: artifacts
          key: shard-${{ matrix.shard }}-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: store-${{ matrix.shard }}
          path: artifacts
          overwrite: true

  finish:
    needs: shard
    # A missed expectation fails its shard, and that is when the report is wanted most.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24 }
      - run: npm ci
      - uses: actions/cache/restore@v4
        with:
          path: artifacts
          key: whole-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: whole-
      - uses: actions/download-artifact@v4
        with:
          pattern: store-*
          path: shards
      - run: npx fewcast store merge shards/* --store artifacts
      - run: npx fewcast run pipeline.yaml --max-time 5h --junit results/junit.xml
      - uses: actions/cache/save@v4
        if: always()
        with:
          path: artifacts
          key: whole-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: results
          path: results
          overwrite: true
