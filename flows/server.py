"""Find the user's Prefect server, or start one on loopback. Schedules never fire on a temporary one."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from prefect import get_client
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings

from ..pipeline import KbreadError

_HOST, _USUAL_PORT = "127.0.0.1", 4200
_STARTUP_SECONDS = 300


@contextmanager
def flow_session() -> Iterator[None]:
    """Run flows in this block against the user's server, or else a temporary one."""
    _check_reachable()
    try:
        yield
    finally:
        # Left to the end of the process, these would find the temporary server gone.
        EventsWorker.drain_all()
        APILogWorker.drain_all()


def _check_reachable() -> None:
    if (url := get_current_settings().api.url) and (error := _health_problem()):
        raise KbreadError(
            f"the Prefect server at {url} does not answer ({error})",
            cure="Start it, or unset PREFECT_API_URL.",
        )


def _health_problem() -> Exception | None:
    with get_client(sync_client=True) as client:
        return client.api_healthcheck()


@contextmanager
def prefect_server(home: Path, port: int | None) -> Iterator[str]:
    """Yield the API's address. A server of our own keeps its database and log in `home`."""
    if url := get_current_settings().api.url:
        _check_reachable()
        yield url
        return
    port = _free_port(port)
    url, log = f"http://{_HOST}:{port}/api", home / "server.log"
    home.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-P", "-m", "prefect", "server", "start", "--host", _HOST, "--port", str(port)]
    # Prefect would let any web page call its API.
    settings = {
        "PREFECT_HOME": str(home),
        "PREFECT_API_URL": url,
        "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": url.removesuffix("/api"),
    }
    with log.open("wb") as output:
        # In a session of its own it outlives Ctrl-C, so that runs can still be told to stop.
        server = subprocess.Popen(
            command,
            env=os.environ | settings,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        with temporary_settings({PREFECT_API_URL: url}):
            deadline = time.monotonic() + _STARTUP_SECONDS
            while not _is_listening(port) or _health_problem():
                if server.poll() is not None or time.monotonic() > deadline:
                    raise KbreadError("the Prefect server did not start", file=log, cure="This log says why.")
                time.sleep(0.2)
            yield url
    finally:
        server.terminate()
        with suppress(subprocess.TimeoutExpired):
            server.wait(20)
        server.kill()


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0


def _free_port(asked: int | None) -> int:
    for port in [asked] if asked else [_USUAL_PORT, 0]:
        with socket.socket() as probe, suppress(OSError):
            probe.bind((_HOST, port))
            return probe.getsockname()[1]
    raise KbreadError(f"port {asked} is taken", cure="Choose another with --port.")
