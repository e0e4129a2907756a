"""The reference backend: each subproblem as a CVXPY conic program, solved by Clarabel."""
