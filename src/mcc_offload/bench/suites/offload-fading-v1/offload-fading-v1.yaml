# Frozen. A change needs a new name.
about: 35 users among 7 stations with 5 resources each, 500 m apart, with fading by resource
problem: offload
scenario:
  channels:
    cells: 7
    total_users: 35
    hexagonal: {spacing: 500 m, min_distance: 35 m, loss_at_1km: 140.7 dB, loss_per_decade: 36.7 dB, shadowing: 8 dB}
    fading: by-resource
    user_antennas: 1
    station_antennas: 1
    seed: 2017
  tasks: {min_bits: 1 Mbit, max_bits: 6 Mbit, min_cycles: 0.5e+9, max_cycles: 2.0e+9, seed: 2017, redraw: true}
  resources: 5
  total_bandwidth: 20 MHz
  noise_psd: -100 dBm # on a resource
  uplink_power: 20 dBm
  downlink_power: 30 dBm
  receive_energy: 0
  uplink_backhaul: 100 Mbit/s
  downlink_backhaul: 100 Mbit/s
  cloud_capacity: 0
  cloudlet_capacity: 20 GHz
  output_bits: 0
  deadline: none
  latency_price: 1.25
  switched_capacitance: 5.0e-27
  max_clock: 1 GHz
