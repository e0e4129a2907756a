# Methods for the problem offload on the same random networks: mcc-offload run study.yaml
draws: 10               # channel draws at each point; raise it later, and only the new draws are solved

# The network of every figure. It takes the keys that the scenario of `init --offload` explains.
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
  users:                # gives figures/users.pdf, .png, .csv and .tex, and more in figures/diagnostics/
    sweep: {quantity: channels.users, values: [1, 2, 3]}
    schemes:
      - {problem: offload, effort: best, name: optimum, label: Optimum}
      - exchange
      - greedy
      - strongest-station
      # For a scheme of your own, save these lines as mine.py beside this file, and uncomment the last one.
      #
      #   import numpy as np
      #
      #   def own_cell(scenario, solve):
      #       cell, user = np.indices(scenario.shape)
      #       return solve(scenario, fixed={"station": cell, "uplink_resource": user})
      #
      # - {function: "mine.py:own_cell", label: Own cell}
    show: [excess_objective, objective, proved] # `proved` is the share of the optima that were proved
    saving_over: optimum  # the scheme that the excess is measured from
