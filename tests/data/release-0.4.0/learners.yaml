draws: 1
scenario: {channels: {cells: 2, users: 1}, deadline: 150 ms}
figures:
  learners:
    kind: bars
    schemes:
      - {problem: learned, training_draws: 3, options: {layers: [3], epochs: 5}}
      - {problem: lookup, training_draws: 3, options: {neighbours: 2}}
