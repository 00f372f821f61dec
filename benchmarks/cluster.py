"""Show that a `dask scheduler` with two worker processes on loopback reads as one process does.

    python benchmarks/cluster.py STORE CORPUS...

STORE holds a trained model, and is copied.
"""

import argparse
import json
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

from kbread import flows, pipeline


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("store", type=Path)
    parser.add_argument("corpus", type=Path, nargs="+")
    arguments = parser.parse_args()
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address, local = (
        f"tcp://127.0.0.1:{port}",
        "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0",
    )
    commands = [f"scheduler --port {port} {local}", f"worker {address} --nworkers 2 --nthreads 1 {local}"]
    cluster = [
        subprocess.Popen([sys.executable, "-m", "dask", *one.split()], stderr=subprocess.DEVNULL)
        for one in commands
    ]
    try:
        with tempfile.TemporaryDirectory() as scratch:
            alone, spread = (
                shutil.copytree(arguments.store, Path(scratch, name)) for name in ("alone", "spread")
            )
            files = json.dumps([str(path.resolve()) for path in arguments.corpus])
            manifest = Path(scratch, "run.toml")
            manifest.write_text(
                f'corpus.files = {files}\ntrain.retrain = "never"\nread.dask_scheduler = "{address}"'
            )
            print("one process:", pipeline.read(arguments.corpus, store=alone).funnel)
            print("on Dask:    ", flows.run(manifest, store=spread).read.funnel)
            print("the same beliefs:", pipeline.beliefs(store=alone) == pipeline.beliefs(store=spread))
    finally:
        for process in reversed(cluster):
            process.terminate()
            process.wait()


if __name__ == "__main__":
    main()
