# The paper's values contradict one another. Each reading resolves that in one way, by keys that are merged
# over a figure of config.yaml, and every claim gets a verdict under each.
readings:
  per-byte:
    changes: The 2640 cycles for each bit are taken as cycles for each byte, which is 330 for each bit.
    evidence: >-
      It changes one number, keeps every caption's network and bandwidth, and lets the cloud of Fig. 9 meet its deadline
      if backhaul is plentiful. Under equal allocation in Fig. 4, the median task draw then has a floor of 0.131 s, and about
      one in six has a floor under the paper's 0.12 s. Against it, the paper gives the cycles for each bit five times.

  two-cell:
    changes: Figs. 3 and 4 have 2 cells of 2 users and 10 MHz, in place of 3 cells of 5 users and 100 MHz.
    evidence: >-
      It keeps the 2640 cycles for each bit. All later figures have 2 cells of 2 users, and 10 MHz is the text's
      default. The text treats Fig. 5, which has that size, as the setting of Figs. 3 and 4, and describes the
      cross link as leading to a single other cell. The median floor of equal allocation is then 0.126 s. Against it, two
      captions and the text give 3 cells of 5 users, and Fig. 9 stays infeasible. It was chosen with the paper's
      numbers in view, so its agreement with them is weaker evidence than a prediction would be.
    draw: [fig3, fig4]
    figures:
      fig3:
        caption: "Fig. 3, read two-cell. Algorithm 1: 2 cells x 2 users, deadline 0.12 s"
        scenario: &two-cells
          channels: {cells: 2, users: 2}
          bandwidth: 10 MHz
          cycles_per_bit: 2640
          tasks: {draw: 436, max_equal_floor: null} # of the kept task draws, the one with the median saving
        task_draws: &more-draws {count: 100, channels: 6}
      fig4:
        caption: "Fig. 4, read two-cell. Energy against the deadline: 2 cells x 2 users"
        scenario: *two-cells
        sweep: {values: [0.1, 0.105, 0.11, 0.12, 0.14, 0.18]}
        task_draws: *more-draws
      fig5: &printed-cycles
        scenario: {cycles_per_bit: 2640}
      fig9: *printed-cycles

  as-printed:
    changes: >-
      It keeps the printed tasks, networks and bandwidths. In Fig. 10 only P.1 counts the energy of receiving.
    evidence: >-
      It is closest to what the paper says. But its cloud cannot finish the tasks of Figs. 3, 4 and 9 in time, and Fig. 10
      compares unlike energies. The other readings count the uplink alone for both schemes there.
    figures:
      fig3: *printed-cycles
      fig4: *printed-cycles
      fig5: *printed-cycles
      fig9: *printed-cycles
      fig10:
        energy: own
        panels: # only the points of the claims
          10 Mbit/s: {values: [0.5]}
          100 Mbit/s: {values: [0.3]}
          10 Gbit/s: {values: [0.08]}
