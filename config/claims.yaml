# The checkable statements in the paper's text, and the test that decides each. See README.md.
# A margin of 0.5 points keeps a trend or an order clear of the solver's error.
claims:
  snr:
    where: Sec. VII
    short: the SNRs of 40 and 30
    statement: Mean SNR of direct and cross links at 0.01 J/symbol
    published: 40 dBm; 30 dBm
    criterion: both within 0.5, read as dB
    test: snr
    figure: fig3
    scheme: joint
    value: [40, 30]
    limit: [0.5]
    assumed: true
  path-loss:
    where: Table II
    short: their model gives losses of 170 and 180
    statement: The Walfisch-Ikegami model gives the path losses used
    published: 170 dBm; 180 dBm
    criterion: both within 3, read as dB
    test: path_loss
    figure: fig3
    value: [170, 180]
    limit: [3]
    evidence: path_loss_slope
  iterations:
    where: Fig. 3
    short: it stops after 17 iterations
    statement: Algorithm 1 meets its stopping rule in about 17 iterations
    published: 17 iterations
    criterion: median from 12 to 25
    test: iterations
    figure: fig3
    scheme: joint
    value: [17]
    limit: [12, 25]
    departures: &algorithm-1 >-
      We run Algorithm 1 with its misprints corrected, from a start of ours, and for 300 iterations at most.
    evidence: slow_tail
  algorithm-gain:
    where: Fig. 3
    short: joint ends far below equal shares
    statement: Algorithm 1 ends considerably lower for joint than for equal allocation
    published: large
    criterion: the saving is over 10%
    test: saving_above
    figure: fig3
    scheme: joint
    reference: equal
    limit: [10]
    departures: *algorithm-1
  saving-equal:
    where: Fig. 4
    short: 66% saved over equal shares
    statement: Joint saves energy over equal allocation at 0.12 s
    published: 66%
    criterion: within 10 points
    test: saving
    figure: fig4
    scheme: joint
    reference: equal
    at: 0.12
    value: [66]
    limit: [10]
    evidence: room_for_saving
    departures: &search >-
      Our search solves each scheme, in place of Algorithm 1.
  saving-equal-cloud:
    where: Fig. 4
    short: 48% saved over equal cloud
    statement: Joint saves energy over equal cloud allocation at 0.12 s
    published: 48%
    criterion: within 10 points
    test: saving
    figure: fig4
    scheme: joint
    reference: equal-cloud
    at: 0.12
    value: [48]
    limit: [10]
    evidence: room_for_saving
    departures: *search
  saving-equal-backhaul:
    where: Fig. 4
    short: 32% saved over equal backhaul
    statement: Joint saves energy over equal backhaul allocation at 0.12 s
    published: 32%
    criterion: within 10 points
    test: saving
    figure: fig4
    scheme: joint
    reference: equal-backhaul
    at: 0.12
    value: [32]
    limit: [10]
    evidence: room_for_saving
    departures: *search
  savings-together:
    where: Fig. 4
    short: all three savings at once
    statement: The three savings at 0.12 s occur together
    published: 66; 48; 32%
    criterion: each within 10 points
    test: savings_together
    figure: fig4
    scheme: joint
    others: [equal, equal-cloud, equal-backhaul]
    at: 0.12
    value: [66, 48, 32]
    limit: [10]
    counted: false # it fails whenever one of the three does
    departures: *search
  scheme-order:
    where: Fig. 4
    short: the four schemes rank as printed
    statement: Energy rises from joint to equal backhaul, equal cloud and equal allocation
    published: order
    criterion: each step in the saving is over 0.5 points
    test: saving_order
    figure: fig4
    scheme: joint
    others: [equal-backhaul, equal-cloud]
    reference: equal
    at: 0.12
    limit: [0.5]
    departures: *search
  saving-trend:
    where: Fig. 4
    short: tight deadlines save more
    statement: The saving grows as the deadline tightens
    published: trend
    criterion: it is over 0.5 points more at 0.12 s than at 0.18 s
    test: saving_trend
    figure: fig4
    scheme: joint
    reference: equal
    limit: [0.5]
    departures: *search
  saving-narrow-uplink:
    where: Fig. 5
    short: 50% saved on a narrow uplink
    statement: Joint saves energy over equal allocation at a bandwidth ratio of 0.2
    published: 50%
    criterion: within 10 points
    test: saving
    figure: fig5
    scheme: joint
    reference: equal
    at: 0.2
    value: [50]
    limit: [10]
    evidence: room_for_saving
    departures: *search
  bandwidth-trend:
    where: Fig. 5
    short: narrow uplinks save more
    statement: The saving grows as the uplink narrows
    published: trend
    criterion: it is over 0.5 points more at a ratio of 0.2 than of 1
    test: saving_trend
    figure: fig5
    scheme: joint
    reference: equal
    limit: [0.5]
    departures: *search
  none-offload:
    where: Fig. 6
    short: none offload by 0.07 s
    statement: Nobody offloads at 0.07 s or less
    published: 0 users
    criterion: mean under 0.25 at 0.07 s for every backhaul
    test: none_offload
    figure: fig6
    scheme: schedule
    at: 0.07
    value: [0]
    limit: [0.25]
    evidence: offloading_is_cheap
    departures: &scheduler >-
      We run Algorithms 2 and 3 with relative slacks and for 100 iterations at most, and test the set of all users first.
  all-offload:
    where: Fig. 6
    short: all offload from 0.2 s
    statement: Everybody offloads above 0.2 s with over 500 Mbit/s
    published: 4 users
    criterion: mean over 3.75, already with 500 Mbit/s
    test: all_offload
    figure: fig6
    panel: 500 Mbit/s
    scheme: schedule
    at: 0.2
    value: [4]
    limit: [3.75]
    departures: *scheduler
  selection-trend:
    where: Fig. 6
    short: more offload with time
    statement: More users offload with looser deadlines and more backhaul
    published: trend
    criterion: each sweep rises overall and nowhere clearly falls
    test: selection_trend
    figure: fig6
    scheme: schedule
    departures: *scheduler
  selection-count:
    where: Fig. 6
    short: the scheduler selects about the best number
    statement: The scheduler selects about as many users as exhaustive search
    published: close
    criterion: the largest shortfall is within 0.25 users
    test: selection_count
    figure: fig6
    scheme: schedule
    reference: exhaustive
    limit: [0.25]
    departures: *scheduler
  selection-energy:
    where: Fig. 7
    short: the scheduler's energy is near the best
    statement: The scheduler's energy is near that of exhaustive search
    published: close
    criterion: the largest excess is within 10%
    test: selection_energy
    figure: fig7
    scheme: schedule
    reference: exhaustive
    limit: [10]
    evidence: missed_users
    departures: *scheduler
  saving-local:
    where: Fig. 7
    short: 83% saved over local computing
    statement: Offloading saves energy over local computing at 0.17 s
    published: 83%
    criterion: within 10 points
    test: saving
    figure: fig7
    scheme: schedule
    reference: local
    at: 0.17
    value: [83]
    limit: [10]
    evidence: local_cost
    departures: *scheduler
  cloud-fractions:
    where: Fig. 8
    short: cloud fractions of 0.5, 0.8, 1 and 1
    statement: Cloud fractions of the four users at 3 Mbit/s
    published: 0.5; 0.8; 1; 1 of a task
    criterion: each within 0.15, from the most favourable start
    test: cloud_fractions
    figure: fig8
    scheme: hybrid
    others: &other-starts [from-edge, from-cloud, from-published]
    at: 3e6
    value: [0.5, 0.8, 1, 1]
    limit: [0.15]
    evidence: flat_in_fractions
    departures: &fractions >-
      We run the paper's algorithm with its bound (37) rescaled. The schemes from-edge, hybrid and from-cloud start it
      from cloud fractions of 0.1, 0.5 and 0.9, and from-published from the paper's. The scheme placements is ours: it
      tries every way to place whole tasks.
  heavy-at-edge:
    where: Fig. 8
    short: heavy tasks stay at the edge
    statement: At 3 Mbit/s the heavier users keep more of their work at the edge
    published: order
    criterion: their cloud fraction is lower, from every start
    test: first_cell_at_edge
    figure: fig8
    scheme: hybrid
    others: *other-starts
    at: 3e6
    departures: *fractions
  cloud-trend:
    where: Fig. 8
    short: backhaul favours the cloud
    statement: More work runs in the cloud as backhaul grows
    published: trend
    criterion: the cloud's share of all cycles rises by over 0.05, from every start and under the best placement
    test: cloud_trend
    figure: fig8
    scheme: hybrid
    others: [from-edge, from-cloud, from-published, placements]
    limit: [0.05]
    departures: *fractions
  edge-saving:
    where: Fig. 9
    short: edge saves 44%
    statement: Edge beats a 1e10 cycles/s cloud at 2.4 Mbit/s
    published: 44%
    criterion: within 10 points
    test: saving
    figure: fig9
    scheme: edge
    reference: cloud-1e10
    at: 2.4e6
    value: [44]
    limit: [10]
    departures: *search
  cloud-compensates:
    where: Fig. 9
    short: a fast cloud beats edge
    statement: A faster cloud beats edge at a backhaul where a slower one does not
    published: trend
    criterion: it saves over 0.5% somewhere up to 100 Mbit/s
    test: cloud_compensates
    figure: fig9
    scheme: cloud-1e11
    reference: edge
    others: [cloud-1e10]
    limit: [0.5]
    departures: *search
  hybrid-gain:
    where: Fig. 9
    short: hybrid beats edge on slow backhaul
    statement: Hybrid clearly beats edge when backhaul is limited
    published: large
    criterion: it saves over 10% at 2.4 or 10 Mbit/s, where edge beats cloud
    test: hybrid_gain
    figure: fig9
    scheme: hybrid
    reference: edge
    others: [cloud-1e11]
    limit: [10, 1e7]
    evidence: room_for_hybrid
    departures: *search
  cooperation-10M:
    where: Fig. 10
    short: cooperation costs 85% more
    statement: Cooperation costs more at 10 Mbit/s and 0.5 s
    published: 85%
    criterion: within 10 points, with the same kind of energy for both schemes
    test: saving
    figure: fig10
    panel: 10 Mbit/s
    scheme: network-mimo
    reference: joint
    at: 0.5
    value: [-85]
    limit: [10]
    evidence: room_for_saving
    departures: &cooperation >-
      Our search solves each scheme, in place of Algorithm 1, and P.8 gets a deadline in place of its price on latency.
  cooperation-100M:
    where: Fig. 10
    short: cooperation costs 45% more
    statement: Cooperation costs more at 100 Mbit/s and 0.3 s
    published: 45%
    criterion: within 10 points, with the same kind of energy for both schemes
    test: saving
    figure: fig10
    panel: 100 Mbit/s
    scheme: network-mimo
    reference: joint
    at: 0.3
    value: [-45]
    limit: [10]
    evidence: room_for_saving
    departures: *cooperation
  cooperation-10G:
    where: Fig. 10
    short: cooperation saves 57%
    statement: Cooperation saves energy at 10 Gbit/s and 0.08 s
    published: 57%
    criterion: within 10 points, with the same kind of energy for both schemes
    test: saving
    figure: fig10
    panel: 10 Gbit/s
    scheme: network-mimo
    reference: joint
    at: 0.08
    value: [57]
    limit: [10]
    evidence: room_for_saving
    departures: *cooperation
  cooperation-trend:
    where: Fig. 10
    short: cooperation pays only on fast backhaul
    statement: Cooperation loses with little backhaul and wins with much
    published: trend
    criterion: it saves under -0.5% at 10 Mbit/s and over 0.5% at 10 Gbit/s
    test: opposite_signs
    figure: fig10
    others: [cooperation-10M, cooperation-10G]
    limit: [0.5]
    departures: *cooperation
