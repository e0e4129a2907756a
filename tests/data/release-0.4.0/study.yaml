draws: 2
scenario:
  channels:
    cells: 2
    users: 2
    antennas: 1
    hexagonal: {spacing: 500 m, loss_at_1km: 140.7 dB, loss_per_decade: 36.7 dB, shadowing: 8 dB}
  resources: 2
  noise_psd: -100 dBm
  uplink_power: 20 dBm
  cloudlet_capacity: 20 GHz
  cloud_capacity: 0
  tasks: {min_bits: 1 Mbit, max_bits: 6 Mbit, redraw: true}
  cycles_per_bit: 330
  output_bits: 0
  latency_price: 1.25 J/s
  deadline: none
  switched_capacitance: 5e-27
  max_clock: 1 GHz
figures:
  mine:
    kind: bars
    schemes:
      - {problem: offload, effort: best, name: optimum}
      - greedy
      - {function: "mine.py:own_cell"}
      - {function: "mine.py:Remembering", name: remembering, training_draws: 3}
    show: [excess_objective, objective, proved]
    saving_over: optimum
