"""Counting the proof's work, so that it stops at the same point on every run."""

from collections.abc import Callable


class OutOfWork(Exception):
    """The next step would pass the limit of work."""


class Work:
    """Work in *nodes*, each of which takes about as long as a node of the branch and bound."""

    def __init__(self, done: float, most: float, report: Callable[[float], None]) -> None:
        self.done, self._most, self._report = done, most, report

    @property
    def left(self) -> float:
        return self._most - self.done

    def require(self, nodes: float = 0.0) -> None:
        """Call this before a step, with what that takes at least."""
        if self.left <= nodes:
            raise OutOfWork

    def add(self, nodes: float) -> None:
        """Call this after a step. The last one may run a little over the limit."""
        self.done = min(self.done + nodes, self._most)
        self._report(self.done)
