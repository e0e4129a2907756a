"""Users' stored models may name `Example` by this module."""

from mcc_offload.runner.training import Example as Example
