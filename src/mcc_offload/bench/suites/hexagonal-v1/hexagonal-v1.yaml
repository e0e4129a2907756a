# Frozen. A change needs a new name.
about: 7 hexagonal cells x 3 users, at 23 and 46 dBm and 150 ms
scenario:
  channels: {cells: 7, users: 3, hexagonal: {spacing: 500 m}, user_antennas: 2, station_antennas: 2, seed: 2017}
  tasks: {min_bits: 0.1 Mbit, max_bits: 1 Mbit, seed: 2017, redraw: true}
  noise_psd: -174 dBm/Hz
  uplink_power: 23 dBm
  downlink_power: 46 dBm
  receive_energy: 0.1 W
  uplink_bandwidth: 10 MHz
  downlink_bandwidth: 10 MHz
  uplink_backhaul: 100 Mbit/s
  downlink_backhaul: 100 Mbit/s
  cloud_capacity: 2.0e+11
  cycles_per_bit: 330
  deadline: 150 ms
  noise_figure: 7 dB
