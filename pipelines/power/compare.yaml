# How much wind, solar and gas should we build, if the model has room for only a few days of the year?
#
# This pipeline picks the days in three ways, and judges each by what its plan costs over all 365 days:
#
#   reduce     days that are fitted to the decision
#   k-median   days that stand for those with similar weather and load, also known as k-medoids
#   sampling   days drawn at random
#
# Run it again and nothing is recomputed. Change something, and only what depends on it is. Try another size:
#
#   npm start -- --set size=12
name: compare

# A stage runs once for each combination of the axes that it mentions as `$name`, or inherits through `needs`.
matrix:
  size: [4, 8]
  seed: { from: 1, to: 5 }

stages:
  # generate.js made up the year in hourly.csv, and wrote the model of one day.
  history: { uses: outcomes, with: { path: hourly.csv, period: day } }
  problem:
    uses: model
    needs: [history]
    with:
      path: day.lp
      first-stage: [size_*]
      random:
        "load[*]": "rhs:balance(*)"
        "wind[*]": { target: "coef:wind_limit(*):size_wind", scale: -1 }
        "solar[*]": { target: "coef:solar_limit(*):size_solar", scale: -1 }

  reduced: { uses: reduce, needs: [problem, history], with: { size: $size, seed: $seed } }

  # Load is in MW and the weather from 0 to 1, so each variable is scaled to count alike.
  vectors: { uses: features, needs: [history], with: { space: input, scale-inputs: true } }
  distances: { uses: distances, needs: [vectors] }
  medoids: { uses: cluster, needs: [history, distances], with: { method: k-median, size: $size } }
  medoid-plan: { uses: solve, needs: [problem, medoids] }
  medoid-cost: { uses: evaluate, needs: [problem, history, medoid-plan] }

  samples: { uses: sample, needs: [history], with: { size: $size, seed: $seed } }
  sample-plan: { uses: solve, needs: [problem, samples] }
  sample-cost: { uses: evaluate, needs: [problem, history, sample-plan] }

  report:
    uses: report
    needs: [reduced, medoid-cost, sample-cost]
    gather: [size, seed]
    with: { path: results/compare.html, title: What to build for a year of weather }
