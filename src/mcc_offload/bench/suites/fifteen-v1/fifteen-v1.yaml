# Frozen. A change needs a new name.
about: Fig. 4's 3 cells x 5 users at 120 ms
scenario:
  channels: {cells: 3, users: 5, direct_loss: 140 dB, cross_loss: 150 dB, user_antennas: 2, station_antennas: 2, seed: 2017}
  tasks: {min_bits: 0.1 Mbit, max_bits: 1 Mbit, seed: 0, max_equal_floor: 0.118 s}
  noise_psd: 1.0e-20
  uplink_power: 0.01
  downlink_power: 0.01
  receive_energy: 1.0e-5
  uplink_bandwidth: 100 MHz
  downlink_bandwidth: 100 MHz
  uplink_backhaul: 100 Mbit/s
  downlink_backhaul: 100 Mbit/s
  cloud_capacity: 1.0e+11
  cycles_per_bit: 330
  deadline: 120 ms
