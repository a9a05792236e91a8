# The experiment of lp.yaml, with the model in TypeScript. docs/guides/typescript-model.md is the guide.
name: shops-typescript
matrix:
  seed: { from: 1, to: 5 }
stages:
  history: { uses: outcomes, with: { path: history.csv } }
  problem: { uses: model, needs: [history], with: { path: model.ts } }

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
