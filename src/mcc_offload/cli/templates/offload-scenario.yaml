# Who offloads, and where: mcc-offload solve scenario.yaml --problem offload
# Add `--effort best` to prove the optimum, and `--plot who.png` to see who went where.

# 8 users dropped around 4 stations. For your own power gains, with a row for each user and a column for each
# station, write: channels: {file: gains.csv, gain: gain, axes: [all_users, station]}
channels:
  cells: 4
  users: 2              # dropped in each cell; any of them may join any station
  antennas: 1
  hexagonal: {spacing: 500 m, loss_at_1km: 140.7 dB, loss_per_decade: 36.7 dB, shadowing: 8 dB}
  seed: 0

resources: 2            # of each station; users of different stations interfere on the same one
bandwidth: 10 MHz       # of one resource
noise_psd: -100 dBm     # the noise power on one resource
uplink_power: 20 dBm    # the most that a user sends
downlink_power: 30 dBm  # the most that a station sends; it matters only if there are output_bits
receive_energy: 0.1 W

cloudlet_capacity: 20 GHz # the server at each station
cloud_capacity: 0         # no cloud; or such as 40 GHz, behind each station's `backhaul`

# One value, or [cell][user]. With a file of gains: one list, in the order of its rows.
input_bits: [[4 Mbit, 1.5 Mbit], [3 Mbit, 2.5 Mbit], [5.5 Mbit, 5 Mbit], [2 Mbit, 1 Mbit]]
output_bits: 0
cycles: [[1.9e9, 1.1e9], [0.5e9, 1.2e9], [1.4e9, 0.7e9], [1.6e9, 0.9e9]]

# The objective is the sum over the users of energy + latency_price x latency.
latency_price: 1.25 J/s
deadline: none          # or a limit, such as 0.8 s; each user needs a price, a deadline or both

# A user who computes locally spends switched_capacitance x clock^2 on each cycle, at its cheapest clock.
switched_capacitance: 5e-27
max_clock: 1 GHz
min_clock: 1 GHz        # equal values fix the clock
