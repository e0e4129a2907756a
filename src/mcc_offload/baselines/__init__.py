"""Simple schemes to compare with. Each fixes covariances or beams, and lets `solve` do the rest."""
