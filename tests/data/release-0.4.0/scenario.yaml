channels: {file: gains.csv, gain: gain, axes: [all_users, station]}
resources: 2
bandwidth: 10 MHz
noise_psd: -100 dBm
uplink_power: 20 dBm
cloudlet_capacity: 20 GHz
cloud_capacity: 0
input_bits: [4 Mbit, 1.5 Mbit, 3 Mbit, 2.5 Mbit, 5.5 Mbit]
output_bits: 0
cycles: [1.9e9, 1.1e9, 0.5e9, 1.2e9, 1.4e9]
latency_price: 1.25 J/s
deadline: none
switched_capacitance: 5e-27
max_clock: 1 GHz
min_clock: 1 GHz
