import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings
from kbread import data_manifests, pipeline
from kbread.cli.main import main
from kbread.kb.store import Store, database
from kbread.kb.store.promotion import promote
from kbread.pipeline.experiments.datasets.catalogue import DEFAULT_FOLDER

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_file():
    """Find a public file under $KBREAD_TEST_DATA, or where `kbread fetch` puts it, or skip the test."""
    folder = Path(os.environ.get("KBREAD_TEST_DATA") or Path(__file__).parents[1] / DEFAULT_FOLDER).resolve()

    def find(relative):
        if not (folder / relative).exists():
            pytest.skip(f"{relative} has not been fetched into {folder}")
        return folder / relative

    return find


@pytest.fixture
def kbread(capsys):
    """Run a command in this process, and return its exit code and output."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main(list(map(str, arguments)))
        printed = capsys.readouterr()
        return SimpleNamespace(code=ended.value.code, out=printed.out, err=printed.err)

    return run


@pytest.fixture
def database_kept_open(monkeypatch):
    """Opening and closing a small store takes much of a test's time. Not for tests of locks or processes."""
    connect, opened = database.connect, {}

    def reuse(file, read_only):
        if not file.exists():  # a new store is made under another name, and moved
            return connect(file, read_only=read_only)
        is_locked_down = "SELECT NOT current_setting('enable_external_access')"  # after a user's query
        if file in opened and opened[file].execute(is_locked_down).fetchall() == [(True,)]:
            opened.pop(file).close()
        if file not in opened:
            opened[file] = connect(file, read_only=False)
        return opened[file].cursor()

    monkeypatch.setattr(database, "connect", reuse)
    yield
    for db in opened.values():
        db.close()


@pytest.fixture(scope="session")
def demo_files():
    return Path(data_manifests.__file__).with_name("demo")


@pytest.fixture(scope="session")
def demo_model_store(tmp_path_factory, demo_files):
    folder = tmp_path_factory.mktemp("trained") / "store"
    pipeline.ingest([demo_files / "ontology.ttl", demo_files / "facts.csv"], store=folder)
    pipeline.train(demo_files / "sentences.txt", store=folder)
    return folder


@pytest.fixture
def trained(demo_model_store, tmp_path):
    """A store of its own with the demo's knowledge and model, which has read nothing."""
    return Path(shutil.copytree(demo_model_store, tmp_path / "store"))


@pytest.fixture
def grown(trained, demo_files):
    """The same, having read the demo's sentences."""
    pipeline.read(demo_files / "sentences.txt", store=trained)
    return trained


@pytest.fixture
def add_rival():
    """Have a store read a company's "founded by" as "written by" too, with less confidence."""

    def add(store, company):
        with Store(store).writing() as db:
            db.execute(
                """INSERT INTO readings SELECT * REPLACE (replace(relation, 'founded', 'written') AS relation,
                                                         0.3 AS confidence)
                   FROM readings WHERE subject_name = ? AND ends_with(relation, 'foundedBy')""",
                [company],
            )
            promote(db)

    return add


@pytest.fixture
def small_run(tmp_path):
    """A manifest for a knowledge base with no ontology, and triples of which one states a new belief."""
    (tmp_path / "inbox").mkdir()
    facts = [f"person {n},birthplace,town {n}\n" for n in range(1, 20)] + [
        "person 0,likes,town 9\n",
        "person 3,likes,town 0\n",
    ]
    triples = [
        f"person {n}\t{verb}\ttown {(n + step) % 20}\n"
        for n in range(20)
        for step, verb in enumerate(["was born in", "visited", "visited"])
    ]
    (tmp_path / "facts.csv").write_text("subject,relation,object\n" + "".join(facts))
    (tmp_path / "inbox" / "first.tsv").write_text("".join(triples))
    (path := tmp_path / "run.toml").write_text(
        'store = "store"\nknowledge.files = "facts.csv"\ncorpus.files = "inbox"\n'
    )
    return path
