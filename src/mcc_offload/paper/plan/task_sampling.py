"""What is solved on each draw of the tasks, as plain data."""

from typing import Any, TypedDict

from mcc_offload.study.solve.records import Point


class Condition(TypedDict):
    scheme: str
    point: Point
    feasible: bool  # on every channel draw; or else infeasible on at least one


class Sampling(TypedDict):
    """All that decides a figure's table of task draws."""

    count: int
    channels: int  # draws for each task draw
    pool: int  # the channel draws among which those are picked
    conditions: list[Condition]
    entries: list[tuple[dict[str, Any], Point]]  # columns, such as the scheme
