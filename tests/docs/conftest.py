"""Stand-ins for what the manual's examples name and a test cannot have: public data, servers and minutes."""

import gzip
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from kbread import flows, pipeline
from kbread.cli.review import server
from kbread.pipeline.experiments import running
from kbread.pipeline.experiments.datasets.catalogue import find_dataset
from kbread.pipeline.review.judging.chat import ChatServer
from kbread.pipeline.running.manifest import load_manifest
from kbread.pipeline.training import train as training

CASES = Path(__file__).parents[1] / "kb" / "loaders" / "cases"
TABLE = "subject,relation,object\n"
TOWNS = ["Lyon", "Bath", "Oslo", "Bern", "Graz", "Cork"]
LANDS = ["peru", "chad", "mali", "laos"]
FOUNDERS = [("Ingvar~Kamprad", "IKEA"), ("Adolf~Dassler", "Adidas"), ("Jeff~Bezos", "Amazon")]
QUESTIONS = "".join(
    f"how many {noun}s are in {land}?\tanswer(A,count(B,({noun}(B),in(B,C),const(C,land({land}))),A))\n"
    f"what is the largest {noun}?\tanswer(A,largest(A,{noun}(A)))\n"
    for noun in ("town", "lake")
    for land in LANDS
)
FILES = {
    "questions.tsv": QUESTIONS,
    "held-out.tsv": QUESTIONS,
    "svo.tsv": "".join(f"{who.replace('~', ' ')}\tfounded\t{firm}\n" for who, firm in FOUNDERS),
    "NELL.ontology.ttl.gz": "<http://x.org/city> a <http://www.w3.org/2002/07/owl#Class> .",
    "NELL.08m.1115.esv.csv.gz": "Entity\tRelation\tValue\tIteration of Promotion\tProbability\n"
    "concept:city:oslo\tconcept:citycapitalofcountry\tconcept:country:norway\t1\t0.95\n",
    "freebase-rdf-latest.gz": (CASES / "freebase-values.nt").read_text(),
    "latest-all.json.bz2": (CASES / "wikidata-bce.json").read_text(),
    "kbread-data/ccg/pmb-supertags/train.conll.gz": "\n".join(
        f"{who}\t_\t_\t_\tnp\nfounded\t_\t_\t_\t(s:dcl\\np)/np\n{firm}\t_\t_\t_\tnp\n.\t_\t_\t_\t.\n"
        for who, firm in FOUNDERS * 4
    ),
}
# What the demo's store lacks for a page.
FACTS = {
    "infer.md": "".join(
        f"Person {n},works for,Firm {n % 6}\nPerson {n},lives in,{TOWNS[n % 6]}\n"
        f"Firm {n % 6},based in,{TOWNS[n % 6]}\n"
        for n in range(30)
    )
    + "Ada Roe,works for,Zenith\nZenith,based in,Lyon\n",
    "resolve.md": "Intel Corp.,headquartered in,Santa Clara\n",
    "tutorial.md": "Montenegro,adjoins,Albania\n",
}


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(gzip.compress(text.encode()) if path.suffix == ".gz" else text.encode())


@pytest.fixture
def folder(demo_files, tmp_path, monkeypatch):
    shutil.copytree(demo_files, tmp_path / "work", ignore=shutil.ignore_patterns("*.toml"))
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "work"


@pytest.fixture(scope="session")
def demo_store(demo_model_store, demo_files, tmp_path_factory):
    store = shutil.copytree(demo_model_store, tmp_path_factory.mktemp("demo") / "store")
    pipeline.read(demo_files / "sentences.txt", store=store)
    return store


@pytest.fixture
def prepare(folder, demo_store, monkeypatch, database_kept_open):
    """Return a function that readies the folder for a page's commands."""
    check_only = SimpleNamespace(run=lambda setup: {"answer": 1})
    imported = running.import_module
    monkeypatch.setattr(
        running,
        "import_module",
        lambda name, package=None: imported(name, package) if package else check_only,
    )
    monkeypatch.setattr(pipeline, "fetch", lambda name, data: list(find_dataset(name).files))
    monkeypatch.setattr(server, "serve_review", lambda store, *_: store.require())
    # Through `vars`, or the lazy package would import Prefect.
    monkeypatch.setitem(vars(flows), "serve", lambda manifest, **_: load_manifest(manifest))
    monkeypatch.setitem(vars(flows), "run", pipeline.run)
    monkeypatch.setattr(ChatServer, "reply", lambda *_: "yes")
    monkeypatch.setattr(training, "encoder_source", lambda name: None)

    def ready(page, commands):
        words = {word for command in commands for word in command}
        for name in words & FILES.keys():
            write(folder / name, FILES[name])
        if any(word.startswith("kbread-data/wikipedia") for word in words):
            write(
                folder / "kbread-data/wikipedia/extracted/wiki_00.gz", (folder / "sentences.txt").read_text()
            )
            shutil.copytree(
                folder, "kbread-data/freebase/fb15k-237", ignore=shutil.ignore_patterns("s*", "k*")
            )
        if "ccg" in words:  # that page is about the commands, and the parser is slow to train
            write(
                folder / "sentences.txt", "\n".join((folder / "sentences.txt").read_text().split("\n")[:90])
            )
        if "init" not in words:
            for manifest in (word for word in words if word.endswith(".toml")):
                write(folder / manifest, 'corpus.files = "sentences.txt"\ntrain.retrain = "never"\n')
        if not words & {"ingest", "init", "demo"}:
            shutil.copytree(demo_store, folder / "kbread-store")
        if facts := FACTS.get(page.name):
            write(folder.with_name("more.csv"), TABLE + facts)
            pipeline.ingest(folder.with_name("more.csv"))

    return ready
