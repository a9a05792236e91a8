# Finds the few days of history that lead to the best plan, and says how good that plan is on all sixty.
name: shops
params:
  size: 5
  seed: 1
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

  # To find a small set that is good enough, write `within: 1%` in place of the size.
  reduced: { uses: reduce, needs: [history, problem], with: { size: $size, seed: $seed } }

  scenarios: { uses: export, needs: [reduced], with: { what: scenarios, path: results/scenarios.csv } }
  plan: { uses: export, needs: [reduced], with: { what: decision, path: results/decision.csv } }
  report:
    uses: report
    needs: [reduced]
    with: { path: results/report.html, title: Stocking the shops }

  # Other stages can use the set in place of the history: decide on it, and see what that earns on all the days.
  decision: { uses: solve, needs: [problem, reduced] }
  quality: { uses: evaluate, needs: [problem, history, decision] }
