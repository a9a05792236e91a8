# Your own model and data: an LP file and a spreadsheet of history. docs/guides/model.md walks through it.
name: shops
matrix:
  seed: { from: 1, to: 5 }
stages:
  history: { uses: outcomes, with: { path: history.csv } }
  problem:
    uses: model
    needs: [history]
    with:
      path: model.lp
      first-stage: [stock_*, hire_van]
      random:
        north: rhs:demand_north
        south: rhs:demand_south
        # The van carries 40, or nothing when the road is closed.
        road_closed: { target: "coef:van:hire_van", scale: 40, offset: -40 }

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

  report:
    uses: report
    needs: [quality]
    with: { path: results/report.html, title: Stocking the shops }
