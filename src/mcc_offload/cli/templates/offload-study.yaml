# The five usual figures of a paper on offloading, from the same random networks: mcc-offload run study.yaml
draws: 5                # networks at each point; raise it later, and only the new ones are solved

# The network of every figure. The scenario of `init --offload` explains more of its keys.
scenario:
  channels:
    cells: 4            # stations
    total_users: 12     # dropped anywhere among them
    antennas: 1
    hexagonal: {spacing: 500 m, loss_at_1km: 140.7 dB, loss_per_decade: 36.7 dB, shadowing: 8 dB}
    fading: by-resource # or flat, or none
  resources: 3          # subchannels, which every station uses
  total_bandwidth: 20 MHz
  noise_psd: -174 dBm/Hz
  noise_figure: 9 dB
  uplink_power: 20 dBm  # the most that a user sends; with `power_control: false`, what it always sends
  cloudlet_capacity: 10 GHz # the server at each station
  cloud_capacity: 0
  tasks: {min_bits: 1 Mbit, max_bits: 5 Mbit, redraw: true}
  cycles_per_bit: 330
  output_bits: 0
  latency_price: 1.25 J/s # the cost is the sum over the users of energy + latency_price x latency
  deadline: none
  switched_capacitance: 1e-27
  max_clock: 1 GHz
  min_clock: 1 GHz

figures:
  users:                # gives figures/users.pdf, .png, .csv and .tex, and more in figures/diagnostics/
    sweep: {quantity: channels.total_users, values: [4, 8, 12, 16, 20]}
    schemes: &schemes   # of all five figures
      - {problem: offload, effort: best, name: optimum, label: Optimum}
      - exchange
      - greedy
      - strongest-station
      - all-offload
      - random
      - local
      # For a scheme of your own, save these lines as mine.py beside this file, and uncomment the last one.
      #
      #   import numpy as np
      #   from mcc_offload import price_choices
      #
      #   def local_search(scenario, rng):
      #       best, trace = np.zeros((2, *scenario.shape), int), []  # each user's station and resource
      #       best[0] = -1  # computes locally
      #       for _ in range(30):
      #           tried = np.repeat(best[None], 50, axis=0)
      #           for choice in tried[1:]:  # move one user
      #               cell, user = rng.integers(scenario.shape)
      #               choice[:, cell, user] = rng.integers([-1, 0], [scenario.shape[0], scenario.resource_count])
      #           costs = price_choices(scenario, tried[:, 0], tried[:, 1])
      #           best = tried[costs.argmin()]
      #           trace.append(costs.min())
      #       return {"station": best[0], "uplink_resource": best[1], "trace": trace}
      #
      # - {function: "mine.py:local_search", label: Proposed}
    omit: &omit [random] # from the main figure: it joins far stations, and so dwarfs the others
    show: &show [objective, excess_objective] # the second is in the diagnostics and the tables
    saving_over: optimum # the scheme that the excess is measured from
    y: &cost {label: Total cost}

  task-size:            # a factor on the bits and cycles of every task, drawn against the mean size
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

  subchannels:          # they divide the same total_bandwidth
    sweep: {quantity: resources, values: [1, 2, 3, 4]}
    schemes: *schemes
    omit: *omit
    show: *show
    saving_over: optimum
    x: {label: Subchannels}
    y: *cost

  convergence:          # the cost of the best choice so far, after each round of a scheme
    kind: convergence
    schemes: *schemes
    omit: [strongest-station, all-offload, random, local]
    x: {label: Round}
    y: *cost
