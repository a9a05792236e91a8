# How much capacity should we buy on a network whose edges fail in storms?
#
# A good design hedges against many different failures, and ten observed days hold too few of them. This pipeline
# compares three sets of ten scenarios by what each one's decision costs over all 500 days. Lower is better.
#
#   reduction   days that stand for those with similar failures      the `reduced-quality` table
#   refine      days that match the pool's costs as a whole          `refined`, where invent is false
#   invented    made-up days that combine the most harmful failures  `refined`, where invent is true
#
# Try another network:
#
#   npx fewcast run pipelines/storm.yaml --set network=102
name: storm

params:
  network: 101
  size: 10

matrix:
  seed: { from: 1, to: 10 }
  invent: [false, true]

stages:
  problem: { uses: storm-network, with: { seed: $network } }

  vectors: { uses: features, needs: [problem], with: { space: input } }
  distances: { uses: distances, needs: [vectors] }
  reduced: { uses: cluster, needs: [problem, distances], with: { method: k-median, size: $size } }
  reduced-decision: { uses: solve, needs: [problem, reduced] }
  reduced-quality: { uses: evaluate, needs: [problem, reduced-decision] }

  # The pool: ten plausible decisions, and what each costs on each day.
  samples: { uses: sample, needs: [problem], with: { size: 3, seed: $seed } }
  pool: { uses: solve, needs: [problem, samples] }
  costs: { uses: evaluate, needs: [problem, pool] }

  refined: { uses: refine, needs: [problem, costs], gather: [seed], with: { size: $size, rounds: 10, invent: $invent } }
  # `refined` gives its scenarios too, so `problem` comes last: the evaluation is on all the days.
  refined-quality: { uses: evaluate, needs: [refined, problem] }

  report:
    uses: report
    needs: [reduced-quality, refined-quality]
    gather: [invent]
    with: { path: results/storm.html, title: Network capacity against storms }
