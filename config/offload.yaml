# The two figures of docs/guides/offload.md: make offload
draws: 30
results_dir: results/offload
figures_dir: figures/offload

scenario:
  channels:
    cells: 4
    users: 2
    antennas: 1
    hexagonal: {spacing: 500 m, loss_at_1km: 140.7 dB, loss_per_decade: 36.7 dB, shadowing: 8 dB}
  resources: 3
  bandwidth: 6.67 MHz
  noise_psd: -100 dBm
  uplink_power: 20 dBm
  downlink_power: 30 dBm
  receive_energy: 0.1 W
  cloudlet_capacity: 20 GHz
  cloud_capacity: 0
  tasks: {min_bits: 1 Mbit, max_bits: 6 Mbit, redraw: true}
  cycles_per_bit: 330
  output_bits: 0
  latency_price: 1.25 J/s
  deadline: none
  switched_capacitance: 5e-27
  max_clock: 1 GHz
  min_clock: 1 GHz

figures:
  excess:
    caption: Each method's objective above the proved optimum, with 4 stations of 3 resources
    sweep: {quantity: channels.users, values: [1, 2, 3, 4]}
    schemes:
      - {problem: offload, effort: best, name: optimum, label: Optimum}
      - {problem: offload, label: Default search}
      - exchange
      - greedy
      - strongest-station
    show: [excess_objective, objective, proved]
    saving_over: optimum
    x: {label: Users for each of the 4 stations}
    y: {label: Objective above the optimum}

  price:
    caption: Energy against latency as the price of latency varies, for 12 users who choose their clocks
    kind: tradeoff
    scenario:
      channels: {users: 3}
      min_clock: 0
      max_clock: 2 GHz
    sweep: {quantity: latency_price, values: [0.1 J/s, 0.3 J/s, 1 J/s, 3 J/s, 10 J/s]}
    schemes:
      - {problem: offload, effort: best, name: optimum, label: Optimum}
      - greedy
      - strongest-station
    show: [energy, mean_user_latency]
