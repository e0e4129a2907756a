# Frozen. A change needs a new name.
about: 3 hexagonal cells x 4 users at 23 and 46 dBm, with little backhaul and cloud
above_least_deadline: 1.2
least_deadline_under_equal_shares: true
scenario:
  channels: {cells: 3, users: 4, hexagonal: {spacing: 500 m}, user_antennas: 2, station_antennas: 2, seed: 2017}
  tasks: {min_bits: 0.1 Mbit, max_bits: 1 Mbit, output_per_input: 0.1, seed: 2017, redraw: true}
  noise_psd: -174 dBm/Hz
  noise_figure: 7 dB
  uplink_power: 23 dBm
  downlink_power: 46 dBm
  receive_energy: 0.1 W
  uplink_bandwidth: 5 MHz
  downlink_bandwidth: 5 MHz
  uplink_backhaul: 50 Mbit/s
  downlink_backhaul: 50 Mbit/s
  cloud_capacity: 40 GHz
  cycles_per_bit: 330
