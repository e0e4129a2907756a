"""Joint uplink/downlink optimisation for backhaul-limited mobile cloud computing.

The public API is the names in `__init__.pyi`; see docs/reference/api.md. Each is loaded on first use, so
that a command or a workflow's job imports only what it needs.
"""

import lazy_loader

from mcc_offload.registration import register_environment as _register_environment

__version__ = "0.5.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

_register_environment()
