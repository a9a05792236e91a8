# Which five days stand for sixty, when all you have is what each of a few plans earned on each day?
name: costs

stages:
  profits: { uses: costs, with: { path: profits.csv, sense: maximise } }
  vectors: { uses: features, needs: [profits], with: { space: response } }
  distances: { uses: distances, needs: [vectors] }
  scenarios: { uses: cluster, needs: [profits, distances], with: { size: 5 } }
  days: { uses: export, needs: [scenarios], with: { what: scenarios, path: results/days.csv } }
