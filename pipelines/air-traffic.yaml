# Which flights should we move by a quarter of an hour, months before we know the weather?
#
# There is a year of weather at three hubs, and the optimiser sees only a few days of it. Which few? This pipeline
# compares three answers by what each one's schedule costs over the whole year. Lower is better.
#
#   sampling        days drawn at random
#   reduction       days that stand for those with similar weather         (space: input)
#   problem-based   days that stand for those with similar costs as well   (space: corrected)
#
# Run it again and nothing is recomputed. Change something, and only what depends on it is. Try another network:
#
#   npx fewcast run pipelines/air-traffic.yaml --set network=2
name: air-traffic

# `$name` stands for a param, which has one value, or for a matrix axis, which has several.
params:
  network: 1

# A stage runs once for each combination of the axes that it mentions or inherits through `needs`.
matrix:
  seed: { from: 1, to: 8 }
  space: [input, corrected]
  size: [3, 5, 10]

stages:
  problem: { uses: air-traffic-generator, with: { seed: $network } }

  # Sampling: draw some days, find the best schedule for them, and evaluate it on every day. Where two needed stages
  # give outcomes the later one wins, so `guess` sees only the sample, and `guess-quality` the whole year.
  samples: { uses: sample, needs: [problem], with: { size: $size, seed: $seed } }
  guess: { uses: solve, needs: [problem, samples] }
  guess-quality: { uses: evaluate, needs: [problem, guess] }

  # The pool: plausible schedules, and what each costs on each day. These tasks equal those above for size 3, and
  # equal tasks run once.
  pool-samples: { uses: sample, needs: [problem], with: { size: 3, seed: $seed } }
  pool: { uses: solve, needs: [problem, pool-samples] }
  costs: { uses: evaluate, needs: [problem, pool] }

  # Describe each day by its weather, or by that and by which of the pool's schedules it favours. `gather` hands one
  # task the costs of all the seeds. Then group similar days, and let one day stand for each group.
  vectors: { uses: features, needs: [problem, costs], gather: [seed], with: { space: $space } }
  distances: { uses: distances, needs: [vectors] }
  scenarios: { uses: cluster, needs: [problem, distances], with: { method: k-median, size: $size } }
  decision: { uses: solve, needs: [problem, scenarios] }
  quality: { uses: evaluate, needs: [problem, decision] }

  # The smallest set within 1% of the best, and a report that leads with it and then compares all the sets.
  answer:
    uses: select
    needs: [guess, guess-quality, decision, quality]
    gather: [seed, space, size]
    with: { tolerance: 0.01 }
  report:
    uses: report
    needs: [guess-quality, quality, answer]
    gather: [seed, space, size]
    with: { path: results/air-traffic.html, title: Flight schedules under uncertain weather }
