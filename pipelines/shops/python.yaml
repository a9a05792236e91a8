# Your own solver: the model of lp.yaml as a Python program. docs/guides/program.md walks through it.
name: shops-python
matrix:
  seed: { from: 1, to: 5 }
stages:
  history: { uses: outcomes, with: { path: history.csv } }
  problem:
    uses: program
    needs: [history]
    with:
      solve: [python3, shops.py, solve]
      evaluate: [python3, shops.py, evaluate]
      files: [shops.py]
      first-stage: [stock_north, stock_south, hire_van]
      sense: maximise

  # A pool of quick decisions shows which days are alike in what they earn.
  samples: { uses: sample, needs: [history], with: { size: 3, seed: $seed } }
  pool: { uses: solve, needs: [problem, samples] }
  costs: { uses: evaluate, needs: [problem, history, pool] }
  vectors: { uses: features, needs: [history, costs], gather: [seed], with: { space: corrected } }
  distances: { uses: distances, needs: [vectors] }
  scenarios: { uses: cluster, needs: [history, distances], with: { method: k-median, size: 5 } }

  # Decide on five days, and see what that earns over all sixty.
  decision: { uses: solve, needs: [problem, scenarios] }
  quality: { uses: evaluate, needs: [problem, history, decision] }
