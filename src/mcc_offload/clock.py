"""Measuring the time that a solve takes."""

import os
import time


def processor_seconds() -> float:
    """Of all threads of this process, and of its child processes that have ended."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system
