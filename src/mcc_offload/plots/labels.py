"""Axis labels with their units, and numbers for reading."""

_MEASURES = {
    "energy": "Energy (J)",
    "uplink_energy": "Uplink energy (J)",
    "downlink_energy": "Receive energy (J)",
    "local_energy": "Local energy (J)",
    "objective": "Objective (J)",
    "latency": "Longest latency (s)",
    "offloading": "Users who offload",
    "cloud_cycles": "Cloud's share of all cycles",
    "iterations": "Iterations",
    "excess": "Above the draw's lowest (%)",
    "stopped": "Runs that have stopped (%)",
    "saving": "Energy saving (%)",
}
_UNITS = {
    "ratio": ("", 1.0),
    "bit/s": ("Mbit/s", 1e6),
    "Hz": ("MHz", 1e6),
    "bit": ("Mbit", 1e6),
    "cycle/s": ("Gcycle/s", 1e9),
}
ENERGIES = {"total": "total energy", "uplink": "energy without receiving", "unlike": "unlike energies"}
_QUANTITIES = {"bandwidth_ratio": "Uplink / downlink bandwidth", "noise_psd": "Noise PSD"}


def measure_label(measure: str, energy: str = "") -> str:
    if measure == "energy" and energy:
        return f"{ENERGIES[energy].capitalize()} (J)"
    if measure.startswith("cloud_fraction_"):
        return f"Cloud fraction, user {int(measure.rpartition('_')[2]) + 1}"
    return _MEASURES[measure]


def quantity_label(quantity: str, unit: str) -> tuple[str, float]:
    """The label, and the SI value of one unit on the axis."""
    shown, size = _UNITS.get(unit, (unit, 1.0))
    name = _QUANTITIES.get(quantity, quantity.rpartition(".")[2].replace("_", " ").capitalize())
    return (f"{name} ({shown})" if shown else name), size


def rounded(number: float, digits: int = 3) -> str:
    """To a few significant digits, and without an exponent unless it is very large or small."""
    return f"{float(f'{number:.{digits}g}') + 0.0:g}"
