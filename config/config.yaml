# The paper's figures, under the reading per-byte; readings.yaml has the others. README.md explains every key.
draws: 100
seed: 0
batch_size: 100
backend: native
results_dir: results
figures_dir: figures

# Applies to every figure. Keys that nothing sets take the defaults of a scenario file.
scenario: {}
solver: {}

figures:
  fig3:
    caption: "Fig. 3. Algorithm 1: 3 cells x 5 users, deadline 0.12 s"
    topic: convergence
    kind: convergence
    effort: paper
    solver: {max_iterations: 300} # near a floor, Algorithm 1 may never meet its rule
    scenario: &fifteen-users
      bandwidth: 100 MHz
      deadline: 0.12 s
      # The paper says that every scheme meets 0.12 s, so task draws on which one cannot are skipped.
      tasks: {max_equal_floor: 0.118 s}
    schemes: &allocations [joint, equal-cloud, equal-backhaul, equal]
    task_draws:
      channels: 2 # enough, since each has 15 users
      # The paper gives 0.12 s as the least deadline that all schemes meet. We allow its grid a step of 0.02 s.
      feasible: &meets-the-deadline {equal: {deadline: 0.12 s}}
      infeasible: &misses-the-one-before {equal: {deadline: 0.1 s}}

  fig4:
    caption: "Fig. 4. Energy against the deadline: 3 cells x 5 users"
    topic: deadline
    scenario: *fifteen-users
    sweep:
      quantity: deadline
      values: [0.071, 0.073, 0.077, 0.083, 0.087, 0.09, 0.1, 0.1095, 0.111, 0.12, 0.14, 0.18]
    schemes: *allocations
    show: [energy, uplink_energy, saving]
    main: [energy, saving]
    width: page
    saving_of: joint
    max_outage: 0
    task_draws:
      channels: 2
      feasible: *meets-the-deadline
      infeasible: *misses-the-one-before
      values: [0.12, 0.18]

  fig5:
    caption: "Fig. 5. Energy against the uplink's bandwidth: 2 cells x 2 users, deadline 0.09 s"
    topic: bandwidth
    scenario:
      channels: &four-users {cells: 2, users: 2}
      deadline: 0.09 s
      tasks: {draw: 19} # of the kept task draws, the one with the median saving
    sweep:
      quantity: bandwidth_ratio
      values: [0.05, 0.07, 0.1, 0.14, 0.2, 0.3, 0.5, 1, 2]
    schemes: *allocations
    show: [energy, saving]
    main: [energy, saving]
    width: page
    saving_of: joint
    max_outage: 0
    task_draws:
      channels: 6
      feasible: {equal: {bandwidth_ratio: 0.2}} # the paper quotes a saving there
      values: [0.2, 1]

  fig6: &selection
    caption: "Fig. 6. Users selected to offload, out of 4, at three backhaul capacities"
    topic: selection
    effort: paper # the claims are about the paper's algorithms
    solver: &fewer-iterations {max_iterations: 100}
    width: page
    scenario: &equal-tasks
      channels: *four-users
      input_bits: 1 Mbit
      output_bits: 1 Mbit
      cycles: 1e9
    sweep: {quantity: deadline}
    panels: # evenly spaced, so that no choice of ours hides the scheduler's worst deadlines
      10 Mbit/s:
        scenario: {backhaul: 10 Mbit/s}
        values: [0.07, 0.11, 0.15, 0.19, 0.23, 0.27, 0.31, 0.35, 0.39, 0.43, 0.47, 0.51]
      100 Mbit/s:
        scenario: {backhaul: 100 Mbit/s}
        values: &selection-deadlines
          [0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1, 0.11, 0.12, 0.13, 0.14, 0.15, 0.16, 0.17, 0.18, 0.19, 0.2, 0.21]
      500 Mbit/s:
        scenario: {backhaul: 500 Mbit/s}
        values: *selection-deadlines
    schemes: [schedule, exhaustive]
    show: [offloading]

  fig7: &selection-energy
    caption: "Fig. 7. Energy with user selection: 4 users, 100 Mbit/s backhaul"
    topic: selection_energy
    effort: paper
    solver: *fewer-iterations
    width: page
    scenario: *equal-tasks
    sweep: {quantity: deadline, values: *selection-deadlines}
    schemes: [schedule, exhaustive, local]
    show: [energy, saving]
    main: [energy, saving]
    saving_over: local

  # This budget was fitted to Fig. 7's 83%, after the fact. No claim is judged on these two figures.
  fig6-low-power:
    <<: *selection
    title: &fitted Power budget of 2e-6 J/symbol, fitted to Fig. 7's 83%
    caption: "Fig. 6 with a power budget of 2e-6 J/symbol, which was fitted to Fig. 7's 83%"
    scenario: &low-power {<<: *equal-tasks, power: 2e-6, receive_energy: 1e-5}
    panels:
      10 Mbit/s: {scenario: {backhaul: 10 Mbit/s}, values: [0.07, 0.14, 0.21, 0.28, 0.35, 0.42, 0.49]}
      100 Mbit/s:
        scenario: {backhaul: 100 Mbit/s}
        values: &fewer-deadlines [0.05, 0.07, 0.09, 0.11, 0.13, 0.15, 0.17, 0.19, 0.21]
      500 Mbit/s: {scenario: {backhaul: 500 Mbit/s}, values: *fewer-deadlines}

  fig7-low-power:
    <<: *selection-energy
    title: *fitted
    caption: "Fig. 7 with a power budget of 2e-6 J/symbol, which was fitted to its 83%"
    scenario: *low-power
    sweep: {quantity: deadline, values: *fewer-deadlines}

  fig8:
    caption: "Fig. 8. Where tasks run: users 1 to 4 have 1, 0.7, 0.5 and 0.1 Mbit, deadline 0.9 s"
    topic: placement
    width: page
    scenario:
      channels: *four-users
      input_bits: &uneven-bits [[1 Mbit, 0.7 Mbit], [0.5 Mbit, 0.1 Mbit]]
      output_bits: *uneven-bits
      cycles: [[1e9, 7e8], [5e8, 1e8]]
      deadline: 0.9 s
    sweep:
      quantity: backhaul
      values: [1 Mbit/s, 3 Mbit/s, 10 Mbit/s, 30 Mbit/s, 100 Mbit/s]
    schemes:
      # The paper does not say from which fractions its algorithm starts.
      - {problem: hybrid, effort: paper, name: from-edge, label: Algorithm from 0.1, solver: {start_fraction: 0.1}}
      - {problem: hybrid, effort: paper, label: Algorithm from 0.5}
      - {problem: hybrid, effort: paper, name: from-cloud, label: Algorithm from 0.9, solver: {start_fraction: 0.9}}
      - problem: hybrid
        effort: paper
        name: from-published
        label: Algorithm from the paper's fractions
        solver: {start_fraction: [0.5, 0.8, 0.99, 0.99]} # a start must lie under 1
      - {problem: placements, label: Best placement}
    show: [cloud_fraction, cloud_cycles, energy]
    main: [cloud_fraction, cloud_cycles]
    by_user: [hybrid, from-published] # the energy is nearly flat in the best placement, so its users swap at random
    note: A start that cannot meet the deadline, such as 0.9 at 3 Mbit/s, is first moved until it does.

  fig9:
    caption: "Fig. 9. Edge, cloud and hybrid: 2 cells x 2 users, deadline 0.1 s"
    topic: edge_cloud
    energy: uplink
    scenario: {channels: *four-users}
    sweep:
      quantity: backhaul
      values: [2.4 Mbit/s, 10 Mbit/s, 20 Mbit/s, 30 Mbit/s, 50 Mbit/s, 100 Mbit/s, 300 Mbit/s, 1 Gbit/s]
    schemes:
      - hybrid
      - {problem: joint, name: cloud-1e10, label: "Cloud, 10 Gcycle/s", scenario: {cloud_capacity: 1e10}}
      - {problem: joint, name: cloud-3e10, label: "Cloud, 30 Gcycle/s", scenario: {cloud_capacity: 3e10}}
      - {problem: joint, name: cloud-1e11, label: "Cloud, 100 Gcycle/s"}
      - edge # last, so that its markers lie on those of hybrid
    compares: [cloud_capacity]
    show: [uplink_energy, saving]
    main: [uplink_energy, saving]
    bands: false # those of the energies would hide the curves; the diagnostics have them
    width: page
    saving_over: edge
    max_outage: 0
    task_draws:
      channels: 3
      # The paper has a curve for each scheme, so each meets the deadline if backhaul is no obstacle.
      feasible: {cloud-1e10: {backhaul: 1 Gbit/s}, edge: {}}
      values: [2.4e6, 1e7, 2e7, 5e7, 1e8]

  fig10:
    caption: "Fig. 10. Downlink cooperation at three backhaul capacities: 2 cells x 2 users"
    topic: cooperation
    energy: uplink # P.8 counts only this, so P.1 is solved for it too
    scenario:
      channels: *four-users
      input_bits: &paired-bits [[1 Mbit, 0.1 Mbit], [1 Mbit, 0.1 Mbit]]
      output_bits: *paired-bits
      cycles: [[1e9, 1e8], [1e9, 1e8]]
    sweep: {quantity: deadline}
    panels:
      10 Mbit/s:
        scenario: {backhaul: 10 Mbit/s}
        values: [0.24, 0.28, 0.32, 0.38, 0.42, 0.5, 0.7]
      100 Mbit/s:
        scenario: {backhaul: 100 Mbit/s}
        values: [0.05, 0.07, 0.08, 0.1, 0.15, 0.3]
      10 Gbit/s:
        scenario: {backhaul: 10 Gbit/s}
        values: [0.025, 0.04, 0.05, 0.06, 0.08, 0.15]
    schemes: [{problem: joint, label: No cooperation}, network-mimo]
    show: [uplink_energy, saving]
    saving_over: joint
    max_outage: 0
    width: page
    x: {scale: linear}

  tradeoff:
    caption: "Energy against latency (P.2), which the paper describes but does not plot"
    topic: energy_latency
    kind: tradeoff
    scenario: {channels: *four-users}
    sweep:
      quantity: weight
      values: [0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000]
    schemes: [weighted]
