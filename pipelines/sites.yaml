# Where should we open sites, when we do not know which customers will turn up?
#
# There are 500 days of history, and we let the optimiser see only a few of them. Which few? This pipeline compares
# three answers by what each one's decision costs over all 500 days: the out-of-sample column. Lower is better.
#
#   sampling        days drawn at random                                  the `sampling` table
#   reduction       days that stand for those with similar customers      `verdict`, where space is input
#   problem-based   days that stand for those with similar costs as well  `verdict`, where space is corrected
#
# Run it again and nothing is recomputed. Change something, and only what depends on it is. Try another region:
#
#   npx fewcast run pipelines/sites.yaml --set region=2
name: sites

# `$name` stands for a param, which has one value, or for a matrix axis, which has several.
params:
  region: 1
  days: 500

# A stage runs once for each combination of the axes that it mentions or inherits through `needs`.
matrix:
  seed: { from: 1, to: 10 }
  size: [3, 5, 10]
  space: [input, corrected]

stages:
  # The model and its history. For a problem of your own, use `smps` here.
  problem: { uses: sites, with: { seed: $region, outcomes: $days } }

  # Sampling: draw some days, find the best decision for them, and evaluate it on every day. Where two needed stages
  # give outcomes the later one wins, so `guess` sees only the sample, and `guess-quality` the whole history.
  samples: { uses: sample, needs: [problem], with: { size: $size, seed: $seed } }
  guess: { uses: solve, needs: [problem, samples] }
  guess-quality: { uses: evaluate, needs: [problem, guess] }

  # The pool: ten plausible decisions, and what each costs on each day. These tasks equal those above for size 3, and
  # equal tasks run once.
  pool-samples: { uses: sample, needs: [problem], with: { size: 3, seed: $seed } }
  pool: { uses: solve, needs: [problem, pool-samples] }
  pool-costs: { uses: evaluate, needs: [problem, pool] }

  # Describe each day by who turned up (input), or by that and by which pool decisions it favours (corrected).
  # `gather` hands one task the costs of all ten seeds.
  vectors: { uses: features, needs: [problem, pool-costs], gather: [seed], with: { space: $space } }
  distances: { uses: distances, needs: [vectors] }

  # Group similar days. One day stands for each group, and carries the group's probability.
  scenarios: { uses: cluster, needs: [problem, distances], with: { method: k-median, size: $size } }
  decision: { uses: solve, needs: [problem, scenarios] }
  quality: { uses: evaluate, needs: [problem, decision] }

  # How much do the results vary, and how far is the cost that a set promises from the cost that comes true?
  sampling: { uses: validate, needs: [problem, samples, guess, guess-quality], gather: [seed] }
  verdict: { uses: validate, needs: [problem, scenarios, decision, quality], gather: [size] }

  report:
    uses: report
    needs: [guess-quality, quality]
    gather: [seed, size, space]
    with: { path: results/sites.html, title: Where to open sites }
