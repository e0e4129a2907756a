"""The names of a table's columns, which a scheme's own measures may not take."""

OF_THE_ENTRY = ("figure", "panel", "scheme", "x", "tolerance")
FROM_SOLUTION = ("problem", "effort", "status", "message", "iterations", "solves", "fallbacks", "trace")
MAYBE_FROM_SOLUTION = ("objective", "residual", "kkt_residual", "floor_ratio", "lower_bound")
ABOUT_A_FEASIBLE_POINT = (
    "energy",
    "uplink_energy",
    "downlink_energy",
    "local_energy",
    "latency",
    "offloading",
    "cloud_cycles",
)
FOR_EACH_USER = ("offloads", "cloud_fraction", "user_energy", "user_latency")
ABOUT_ANY_ATTEMPT = ("violation", "attempt_energy", "seconds")
COLUMNS = (
    *("format_version", "draw", "feasible", "batch", "counted_energy", "depends_on_history"),
    *OF_THE_ENTRY,
    *FROM_SOLUTION,
    *MAYBE_FROM_SOLUTION,
    *ABOUT_A_FEASIBLE_POINT,
    *FOR_EACH_USER,
    *ABOUT_ANY_ATTEMPT,
)
