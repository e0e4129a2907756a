# Two studies beyond the paper, which docs/guides/real-networks.md discusses: make networks
draws: 30
batch_size: 15
results_dir: results/networks
figures_dir: figures/networks

scenario:
  noise_psd: -174 dBm/Hz
  noise_figure: 7 dB
  uplink_power: 23 dBm
  downlink_power: 46 dBm
  receive_energy: 0.1 W
  bandwidth: 10 MHz

figures:
  macro:
    caption: 7 macro cells x 3 users, 500 m apart, at 23 and 46 dBm
    scenario:
      channels: {cells: 7, users: 3, hexagonal: {spacing: 500 m}}
      backhaul: 100 Mbit/s
      cloud_capacity: 2e11
    sweep: {quantity: deadline, values: [80 ms, 100 ms, 120 ms, 150 ms, 200 ms, 300 ms, 500 ms, 1000 ms]}
    schemes: [joint, equal, wmmse, water-filling, isotropic, eigen-beamforming]
    show: [energy, saving]
    main: [energy, saving]
    width: page
    saving_of: joint

  clusters:
    caption: Clusters of cooperating stations, 4 macro cells x 2 users, deadline 150 ms
    energy: total
    scenario:
      channels: {cells: 4, users: 2, hexagonal: {spacing: 500 m}}
      deadline: 150 ms
    sweep: {quantity: backhaul, values: [30 Mbit/s, 50 Mbit/s, 70 Mbit/s, 100 Mbit/s, 300 Mbit/s, 1 Gbit/s]}
    schemes:
      - {problem: joint, label: No cooperation (P.1)}
      - {problem: network-mimo, name: single, label: Clusters of 1, scenario: {clusters: [[0], [1], [2], [3]]}}
      - {problem: network-mimo, name: pairs, label: Clusters of 2, scenario: {clusters: [[0, 1], [2, 3]]}}
      - {problem: network-mimo, label: All 4 stations}
    compares: [clusters]
    show: [energy, saving]
    main: [energy, saving]
    width: page
    saving_over: joint
