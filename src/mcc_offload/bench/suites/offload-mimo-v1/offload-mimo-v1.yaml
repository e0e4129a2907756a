# Frozen. A change needs a new name.
about: 6 users among 3 stations with 2 resources each, with arrays, results, deadlines and a cloud
problem: offload
paired: false
scenario:
  channels:
    cells: 3
    total_users: 6
    hexagonal: {spacing: 500 m, min_distance: 35 m, loss_at_1km: 140.7 dB, loss_per_decade: 36.7 dB, shadowing: 8 dB}
    user_antennas: 2
    station_antennas: 4
    seed: 2017
  tasks: # every user can meet its deadline on its own processor
    min_bits: 1 Mbit
    max_bits: 6 Mbit
    min_output_bits: 0.1 Mbit
    max_output_bits: 1 Mbit
    min_cycles: 0.5e+9
    max_cycles: 1.0e+9
    min_deadline: 0.5 s
    max_deadline: 1 s
    seed: 2017
    redraw: true
  resources: 2
  noise_psd: 1.0e-20 # -100 dBm on a resource
  uplink_power: 20 dBm
  downlink_power: 30 dBm
  receive_energy: 0.1 W
  uplink_bandwidth: 10 MHz
  downlink_bandwidth: 10 MHz
  uplink_backhaul: 30 Mbit/s
  downlink_backhaul: 30 Mbit/s
  cloud_capacity: 40 GHz
  cloudlet_capacity: 3 GHz
  latency_price: 0.1
  switched_capacitance: 1.0e-27
  max_clock: 2 GHz
