"""Prefect flows, thin over the pipeline."""

import os

# Prefect reads these when it is imported. A user's own settings prevail.
for _name, _value in {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "true",
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "300",  # its own 20 are too few on a busy machine
}.items():
    os.environ.setdefault(_name, _value)

from .experiments import experiment  # noqa: E402
from .grow import run  # noqa: E402
from .serving import serve  # noqa: E402

__all__ = ["experiment", "run", "serve"]
