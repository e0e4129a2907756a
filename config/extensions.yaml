# Three studies of what the paper leaves open, which docs/guides/beyond-the-paper.md discusses: make extensions
draws: 30
results_dir: results/extensions
figures_dir: figures/extensions

figures:
  assign:
    caption: Choosing who shares a resource, in 3 cells with a deadline of 0.3 s
    scenario:
      channels: {cells: 3}
      tasks: {redraw: true}
      bandwidth: 100 MHz
      deadline: 0.3 s
    sweep: {quantity: channels.users, values: [2, 3, 4, 6, 8]}
    schemes: [assign, joint, equal]
    show: [saving, energy]
    saving_of: assign
    y: {label: Total energy that assign saves}

  distributed:
    caption: The cells' own rounds beside the central solver's steps, on Fig. 4's network at 0.12 s
    kind: convergence
    scenario:
      tasks: {max_equal_floor: 0.118 s}
      bandwidth: 100 MHz
      deadline: 0.12 s
    schemes:
      - distributed
      - {problem: joint, effort: converged, name: descent, label: One central descent}
      - {problem: joint, label: Central search}
    x: {label: "Round, or central step"}

  queues:
    caption: Tasks that arrive at random, in 2 cells x 2 users with a deadline of 60 ms
    scenario:
      channels: {cells: 2, users: 2}
      deadline: 60 ms
    sweep: {quantity: arrival_rate, values: [0, 5, 10, 15, 20, 25, 30]}
    schemes:
      - {problem: joint, label: Designed for the queues}
      - {function: "ignoring_queues.py:ignoring_queues", label: Ignores the queues}
    show: [attempt_energy, violation]
    main: [attempt_energy, violation]
    width: page
    x: {label: Tasks of each user, unit: 1/s}
