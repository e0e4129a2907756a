# Every figure on a few draws and coarse grids, which still hold the points that the claims name.
draws: 4
watermark: Quick run, few draws
results_dir: results/quick
figures_dir: results/quick/figures
sensitivity: {draws: 2}
unstated: {power: [1e-6, 2e-6, 1e-2]}

readings:
  two-cell:
    figures:
      fig4: {sweep: {values: [0.12, 0.18]}}

figures:
  fig4:
    sweep: {values: [0.073, 0.111, 0.12]}
  fig5:
    sweep: {values: [0.2, 1]}
  fig6:
    panels:
      10 Mbit/s: {values: [0.07, 0.3]}
      100 Mbit/s: {values: &deadlines [0.07, 0.17]}
      500 Mbit/s: {values: [0.04, 0.07, 0.21]}
  fig7:
    sweep: {values: *deadlines}
  fig6-low-power: null
  fig7-low-power: null
  fig8:
    sweep: {values: [3 Mbit/s, 100 Mbit/s]}
  fig9:
    sweep: {values: [2.4 Mbit/s, 50 Mbit/s, 100 Mbit/s]}
  fig10:
    panels:
      10 Mbit/s: {values: [0.32, 0.5]}
      100 Mbit/s: {values: [0.08, 0.3]}
      10 Gbit/s: {values: [0.05, 0.08]}
  tradeoff:
    sweep: {values: [1, 30, 1000]}
