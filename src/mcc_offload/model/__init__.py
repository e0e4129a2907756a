"""The system model of Sec. II: data, exact rates, latencies, energies and bounds."""
