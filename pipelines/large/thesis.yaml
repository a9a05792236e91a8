# The experiment of Narum (2020), Table 6.1, on generated instances of the same sizes: its own data is not public.
#
# As it stands this is the six-airport instance, and takes hours on two cores. Stop it when you like; it resumes.
# The thirty-airport one:
#
#   fewcast run pipelines/large/thesis.yaml --set airports=30 --set flights=26368 --set connections=18788
name: thesis

params:
  airports: 6
  flights: 13453
  connections: 8512
  days: 1826

matrix:
  rho: [0.67, 0.2]
  seed: { from: 1, to: 10 }
  space: [input, output, feature, corrected]
  method: [k-median, k-means]
  size: [3, 5, 10, 20, 30]

stages:
  problem:
    uses: air-traffic-generator
    with: { airports: $airports, flights: $flights, connections: $connections, days: $days, rho: $rho }

  # Sample average approximation at every size (Table 6.3).
  samples: { uses: sample, needs: [problem], with: { size: $size, seed: $seed } }
  guess: { uses: solve, needs: [problem, samples] }
  guess-quality: { uses: evaluate, needs: [problem, guess] }
  sampling: { uses: validate, needs: [problem, samples, guess, guess-quality], gather: [seed] }

  # The pool. Its tasks equal those above at size 3, and run once.
  pool-samples: { uses: sample, needs: [problem], with: { size: 3, seed: $seed } }
  pool: { uses: solve, needs: [problem, pool-samples] }
  costs: { uses: evaluate, needs: [problem, pool] }

  # Reduction and the problem-based sets (Tables 6.4 to 6.6).
  vectors: { uses: features, needs: [problem, costs], gather: [seed], with: { space: $space } }
  distances: { uses: distances, needs: [vectors] }
  scenarios: { uses: cluster, needs: [problem, distances], with: { method: $method, size: $size } }
  decision: { uses: solve, needs: [problem, scenarios] }
  quality: { uses: evaluate, needs: [problem, decision] }
  verdict: { uses: validate, needs: [problem, scenarios, decision, quality], gather: [size] }
