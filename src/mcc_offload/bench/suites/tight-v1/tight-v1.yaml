# Frozen. A change needs a new name.
about: 3 cells x 3 users with new tasks in each draw, at 1.1 times its least deadline
above_least_deadline: 1.1
scenario:
  channels: {cells: 3, users: 3, direct_loss: 140 dB, cross_loss: 150 dB, user_antennas: 2, station_antennas: 2, seed: 2017}
  tasks: {min_bits: 0.1 Mbit, max_bits: 1 Mbit, seed: 2017, redraw: true}
  noise_psd: 1.0e-20
  uplink_power: 0.01
  downlink_power: 0.01
  receive_energy: 1.0e-5
  uplink_bandwidth: 10 MHz
  downlink_bandwidth: 10 MHz
  uplink_backhaul: 100 Mbit/s
  downlink_backhaul: 100 Mbit/s
  cloud_capacity: 1.0e+11
  cycles_per_bit: 330
