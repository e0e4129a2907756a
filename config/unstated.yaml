# The paper never states its power budget, so these claims are tested again under several budgets. The grid was
# chosen after we had seen that our own budget misses them, and is densest where they come near, so a hit on it is a fit.
unstated:
  draws: 40
  power: [5e-7, 1e-6, 1.5e-6, 2e-6, 3e-6, 1e-5, 1e-4, 1e-2]
  claims:
    [none-offload, all-offload, saving-local, cooperation-10M, cooperation-100M, cooperation-10G, cooperation-trend]
  figures: # only the points of those claims
    fig6:
      panels:
        10 Mbit/s: {values: [0.07]}
        100 Mbit/s: {values: [0.07]}
        500 Mbit/s: {values: [0.07, 0.21]}
    fig7:
      sweep: {values: [0.17]}
    fig10:
      panels:
        10 Mbit/s: {values: [0.5]}
        100 Mbit/s: {values: [0.3]}
        10 Gbit/s: {values: [0.08]}
