# What does it cost to be ready for the worst storms?
#
# Each weight gives the network that is best for (1 - weight) × the mean cost + weight × the mean cost of the worst 5% of
# days. The report draws the frontier: how much the mean rises for each fall in the cost of the worst days.
name: risk

matrix:
  weight: [0, 0.1, 0.25, 0.5, 1]

stages:
  network: { uses: storm-network, with: { outcomes: 200 } }
  problem: { uses: risk, needs: [network], with: { level: 0.95, weight: $weight } }
  decision: { uses: solve, needs: [problem] }
  quality: { uses: evaluate, needs: [problem, decision] }
  report:
    uses: report
    needs: [quality]
    gather: [weight]
    with: { path: results/risk.html, title: The price of readiness for storms }
