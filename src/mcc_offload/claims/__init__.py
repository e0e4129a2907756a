"""The paper's checkable statements, and the verdicts on them."""
