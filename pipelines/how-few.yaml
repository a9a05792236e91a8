# How few scenarios do I need, and which?
#
# Build sets of several sizes in two ways, evaluate each one's decision on all 500 days, and take the smallest set that
# comes within 1% of the best. The `answer` tables name its days. Another tolerance recomputes only the last stage:
#
#   npx fewcast run pipelines/how-few.yaml --set tolerance=0.05
name: how-few

params:
  tolerance: 0.01

matrix:
  seed: { from: 1, to: 10 }
  size: [1, 2, 3, 5, 8, 12, 20]
  space: [input, corrected]

stages:
  problem: { uses: sites }

  # The pool: ten decisions, each made for three random days.
  samples: { uses: sample, needs: [problem], with: { size: 3, seed: $seed } }
  guess: { uses: solve, needs: [problem, samples] }
  guess-quality: { uses: evaluate, needs: [problem, guess] }

  vectors: { uses: features, needs: [problem, guess-quality], gather: [seed], with: { space: $space } }
  distances: { uses: distances, needs: [vectors] }
  scenarios: { uses: cluster, needs: [problem, distances], with: { size: $size } }
  decision: { uses: solve, needs: [problem, scenarios] }
  quality: { uses: evaluate, needs: [problem, decision] }

  # The pool's samples are already evaluated, so they compete too.
  answer:
    uses: select
    needs: [decision, quality, guess, guess-quality]
    gather: [seed, size, space]
    with: { rule: smallest, tolerance: $tolerance }
