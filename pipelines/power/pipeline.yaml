# How much wind, solar and gas to build, decided on six days of a year. generate.js made day.lp and hourly.csv.
name: power
stages:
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
    expect: { matches: "2025-01-01" }
  reduced: { uses: reduce, needs: [problem, history], with: { size: 6 } }
  days: { uses: export, needs: [reduced], with: { what: scenarios, path: results/days.csv } }
  sizes: { uses: export, needs: [reduced], with: { what: decision, path: results/sizes.csv } }
  report: { uses: report, needs: [reduced], with: { path: results/report.html } }
