# What to build for a whole year with hydrogen storage and a cap on emissions. generate.js made year.lp.gz.
name: year
stages:
  year:
    uses: chronological
    with: { path: year.lp.gz }
    expect: { steps: 2920, states: 1, limits: 1 }
  reduced: { uses: reduce, needs: [year], with: { segments: 300, effort: 6 } }
  sizes: { uses: export, needs: [reduced], with: { what: decision, path: results/sizes.csv } }
  report: { uses: report, needs: [reduced], with: { path: results/report.html } }
