# Reduces 60 days to 4 scenarios, and writes every kind of export to results/ beside this file.
name: export

matrix:
  seed: { from: 1, to: 3 }

stages:
  problem: { uses: sites, with: { sites: 4, customers: 8, outcomes: 60 } }
  samples: { uses: sample, needs: [problem], with: { size: 2, seed: $seed } }
  pool: { uses: solve, needs: [problem, samples] }
  costs: { uses: evaluate, needs: [problem, pool] }
  vectors: { uses: features, needs: [problem, costs], gather: [seed], with: { space: corrected } }
  distances: { uses: distances, needs: [vectors] }
  scenarios: { uses: cluster, needs: [problem, distances], with: { size: 4 } }
  decision: { uses: solve, needs: [problem, scenarios] }

  # For a spreadsheet or a script.
  set-csv: { uses: export, needs: [scenarios], with: { what: scenarios, path: results/scenarios.csv } }
  set-json: { uses: export, needs: [scenarios], with: { what: scenarios, path: results/scenarios.json } }
  groups: { uses: export, needs: [scenarios], with: { what: membership, path: results/membership.csv } }
  plan: { uses: export, needs: [decision], with: { what: decision, path: results/decision.csv } }

  # `gather` puts all the seeds in one file. Without it, each seed gets its own.
  matrix: { uses: export, needs: [costs], gather: [seed], with: { what: costs, path: results/costs.csv } }
  summary: { uses: export, needs: [costs], gather: [seed], with: { what: table, path: results/pool.csv } }

  # For another solver: the model with its four scenarios.
  smps: { uses: export, needs: [problem, scenarios], with: { path: results/reduced.smps } }
  mps: { uses: export, needs: [problem, scenarios], with: { path: results/reduced.mps } }
