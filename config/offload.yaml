# The figures of docs/guides/offload.md: make offload
# The network and the first five figures are those of `mcc-offload init --offload`.
draws: 20
results_dir: results/offload
figures_dir: figures/offload

scenario:
  channels:
    cells: 4
    total_users: 12
    antennas: 1
    hexagonal: {spacing: 500 m, loss_at_1km: 140.7 dB, loss_per_decade: 36.7 dB, shadowing: 8 dB}
    fading: by-resource
  resources: 3
  total_bandwidth: 20 MHz
  noise_psd: -174 dBm/Hz
  noise_figure: 9 dB
  uplink_power: 20 dBm
  cloudlet_capacity: 10 GHz
  cloud_capacity: 0
  tasks: {min_bits: 1 Mbit, max_bits: 5 Mbit, redraw: true}
  cycles_per_bit: 330
  output_bits: 0
  latency_price: 1.25 J/s
  deadline: none
  switched_capacitance: 1e-27
  max_clock: 1 GHz
  min_clock: 1 GHz

figures:
  users:
    sweep: {quantity: channels.total_users, values: [4, 8, 12, 16, 20]}
    schemes: &schemes
      - {problem: offload, effort: best, name: optimum, label: Optimum}
      - exchange
      - greedy
      - strongest-station
      - all-offload
      - random
      - local
    omit: &omit [random]
    show: &show [objective, excess_objective]
    saving_over: optimum
    y: &cost {label: Total cost}

  task-size:
    sweep: {quantity: tasks.scale, values: [0.5, 1, 1.5, 2]}
    schemes: *schemes
    omit: *omit
    show: *show
    saving_over: optimum
    y: *cost

  server-speed:
    sweep: {quantity: cloudlet_capacity, values: [2 GHz, 5 GHz, 10 GHz, 20 GHz]}
    schemes: *schemes
    omit: *omit
    show: *show
    saving_over: optimum
    x: {label: Speed of each server}
    y: *cost

  subchannels:
    sweep: {quantity: resources, values: [1, 2, 3, 4]}
    schemes: *schemes
    omit: *omit
    show: *show
    saving_over: optimum
    x: {label: Subchannels}
    y: *cost

  convergence:
    kind: convergence
    schemes: *schemes
    omit: [strongest-station, all-offload, random, local]
    x: {label: Round}
    y: *cost

  excess:
    caption: Each method's cost above the optimum, with 7 stations of 4 resources
    draws: 15
    scenario:
      channels: {cells: 7}
      resources: 4
      cloudlet_capacity: 20 GHz
    sweep: {quantity: channels.total_users, values: [7, 14, 28, 42, 70, 100]}
    schemes:
      - {problem: offload, effort: best, name: optimum, label: Optimum}
      - {problem: offload, label: Default search}
      - exchange
      - greedy
      - strongest-station
    show: [excess_over_bound, objective, proved]
    saving_over: optimum
    x: {scale: linear}
    y: {label: Cost above the optimum}

  price:
    caption: Energy against latency as the price of latency varies, for 12 users who choose their clocks
    kind: tradeoff
    scenario: {min_clock: 0, max_clock: 2 GHz}
    sweep: {quantity: latency_price, values: [0.1 J/s, 0.3 J/s, 1 J/s, 3 J/s, 10 J/s]}
    schemes:
      - {problem: offload, effort: best, name: optimum, label: Optimum}
      - greedy
      - strongest-station
    show: [energy, mean_user_latency]
