"""The main job on the bundled example."""

from importlib.resources import files
from pathlib import Path

from ...kb.errors import KbreadError
from ...kb.files.paths import StrPath
from ...kb.store import Store
from .whole_run import RunResult, run


def demo(*, store: StrPath = "kbread-store") -> RunResult:
    """Grow a small knowledge base of people and companies from a few hundred sentences."""
    return run(demo_manifest(store), store=store)


def demo_manifest(store: StrPath) -> Path:
    """Return the demo's manifest, having made sure that it will not mix into a user's own knowledge."""
    folder = Path(str(files("kbread.data_manifests") / "demo"))
    if (target := Store(store)).exists():
        with target.reading() as db:
            paths = [Path(path) for (path,) in db.execute("SELECT path FROM ingested_files").fetchall()]
        if any(path.parts[-3:-1] != folder.parts[-2:] for path in paths):
            raise KbreadError(
                "this store holds knowledge of your own",
                file=store,
                cure="Give the demo another folder with --store.",
            )
    return folder / "manifest.toml"
