draws: 2
scenario: {channels: {cells: 2, users: 1}, deadline: 150 ms}
figures:
  mine:
    kind: bars
    schemes:
      - {function: "baselines/isotropic.py:isotropic", name: my-isotropic}
      - {function: "baselines/water_filling.py:water_filling", name: my-water-filling}
      - {function: "baselines/eigen_beamforming.py:eigen_beamforming", name: my-eigen-beamforming}
      - {function: "baselines/wmmse.py:wmmse", name: my-wmmse}
      - {function: "learning/lookup.py:Lookup", name: my-lookup, training_draws: 3, options: {neighbours: 2}}
      - {function: "learning/learned.py:Learned", name: my-learned, training_draws: 3, options: {layers: [2], epochs: 5}}
      - {problem: learned, training_draws: 3, options: {layers: [3], epochs: 5}}
      - {function: "mine.py:Nearest", name: nearest, training_draws: 3, solves: joint}
    show: [energy, distance]
    y: {unit: mJ}
