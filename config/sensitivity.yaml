# `snakemake sensitivity`: an exploration of the values that the paper omits, and of some that it prints.
# Each change is applied alone to the reading per-byte, on each figure's own draw of the tasks.
sensitivity:
  draws: 30
  readings:
    No change: {}
    41 cycles/bit (330 a byte): {figures: [fig3, fig4, fig5, fig9], scenario: {cycles_per_bit: 41.25}}
    Power budgets / 10: {scenario: {power: 0.001}}
    Power budgets x 10: {scenario: {power: 0.1 J}}
    Bandwidth 10 MHz: {figures: [fig3, fig4], scenario: {bandwidth: 10 MHz}}
    Bandwidth 5 MHz (two users share 10): {figures: [fig7, fig10], scenario: {bandwidth: 5 MHz}}
    # These two were found by looking for Fig. 10's 57% and 85%, so they are no evidence for those numbers.
    Bandwidth 3 MHz (fitted): {figures: [fig7, fig10], scenario: {bandwidth: 3 MHz}}
    Bandwidth 2.25 MHz (fitted): {figures: [fig7, fig10], scenario: {bandwidth: 2.25 MHz}}
    # So were these two, by looking for Fig. 4's 32% over equal backhaul.
    Fig. 10's tasks in two cells (fitted): &uneven
      figures: [fig4]
      scenario:
        channels: {cells: 2, users: 2}
        bandwidth: 10 MHz
        input_bits: &paired-bits [[1 Mbit, 0.1 Mbit], [1 Mbit, 0.1 Mbit]]
        output_bits: *paired-bits
        cycles: [[1e9, 1e8], [1e9, 1e8]]
        tasks: {max_equal_floor: null}
    The same in uplink energy (fitted): {<<: *uneven, energy: uplink}
    Bandwidth 100 MHz: {figures: [fig7, fig9, fig10], scenario: {bandwidth: 100 MHz}}
    Path loss of Table II: {scenario: {channels: {walfisch_ikegami: {}}}}
    Path loss 170 and 180 dB: {scenario: {channels: {direct_loss: 170, cross_loss: 180}}}
    Receive energy 0: {figures: [fig3, fig4, fig5], scenario: {receive_energy: 0}}
    Receive energy / 10: {figures: [fig3, fig4, fig5], scenario: {receive_energy: 1e-6}}
    Receive energy counted: {figures: [fig7, fig9, fig10], energy: total}
    10 MHz and receive energy 0: {figures: [fig3, fig4], scenario: {bandwidth: 10 MHz, receive_energy: 0}}
    Kappa 1e-27: {figures: [fig7], scenario: {switched_capacitance: 1e-27}}
    Kappa 1e-28: {figures: [fig7], scenario: {switched_capacitance: 1e-28}}
    Start at SNR 2 (paper effort): {effort: paper, solver: {start_snr: 2}}
    Start at SNR 200 (paper effort): {effort: paper, solver: {start_snr: 200}}
    Effort paper: {figures: [fig4, fig5, fig9, fig10], effort: paper}
