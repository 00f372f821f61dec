import socket
from threading import Thread

import pytest
import uvicorn
from kbread.cli.review.guard import Guard
from kbread.cli.review.pages import build_app
from kbread.kb.store import Store


@pytest.fixture
def serve():
    """Serve a store's review page on loopback, guarded as if it listened on `host`. Return its address."""
    servers = []

    def start(store, host="127.0.0.1", token=None):
        listener = socket.create_server(("127.0.0.1", 0))
        server = uvicorn.Server(
            uvicorn.Config(build_app(Store(store), Guard(host, token)), log_level="error")
        )
        servers.append((server, thread := Thread(target=server.run, args=[[listener]], daemon=True)))
        thread.start()
        return f"http://127.0.0.1:{listener.getsockname()[1]}"

    yield start
    for server, thread in servers:
        server.should_exit = True
        thread.join(10)
