"""Record what a release made and offered, so that later versions can be held to it.

Install the release, and run this with its Python: `python make_fixtures.py FOLDER`.
Never make a release's folder again with later code.
"""

import csv
import json
import shutil
import sys
import tarfile
import tempfile
from contextlib import chdir
from importlib.resources import files
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
from kbread import pipeline
from public_names import public_names

VIEWS = (
    "beliefs candidates evidence entities names types categories relations documents runs verdicts rejects"
)
VERBS = {"founded by": "was founded by", "headquartered in": "is based in", "born in": "was born in"}
SENTENCES = """\
Zenith Boats was founded by Ada Quill.
Zenith Boats is headquartered in Tokyo.
Zenith Marine was founded in 1950.
Owen Prall was born in Denver.
"""
LANDS = ["peru", "chad", "mali", "laos"]
PAIRS = {
    "datalog": [
        *((f"which {noun}s are in {land}", f"answer(A,({noun}(A),in(A,B),const(B,land({land}))))")
          for noun in ("town", "lake") for land in LANDS),
        *((f"what is the area of {land}", f"answer(A,(area(B,A),const(B,land({land}))))") for land in LANDS),
        ("what is the largest town", "answer(A,largest(A,town(A)))"),
        ("how many lakes are there", "answer(A,count(B,lake(B),A))"),
    ],
    "hybrid": [
        *((f"which {noun}s are in {land}", f"{noun}(in(land('{land}')))")
          for noun in ("town", "lake") for land in LANDS[:3]),
        *((f"what is the area of {land}", f"area(land('{land}'))") for land in LANDS),
        ("how many towns are in mali", "count(town(in(land('mali'))))"),
    ],
}  # fmt: skip
QUESTIONS = ["which lakes are in laos", "how many towns are in peru", "what is the area of chad"]


def make_store():
    for name in ("ontology.ttl", "facts.csv", "sentences.txt"):
        shutil.copyfile(str(files("kbread.data_manifests") / "demo" / name), name)
    with Path("facts.csv").open(encoding="utf-8") as file:
        facts = [row for row in csv.reader(file) if row[1] in VERBS]
    triples = [f"{subject}\t{VERBS[relation]}\t{object_}\n" for subject, relation, object_ in facts]
    Path("triples.tsv").write_text("".join(triples) + "Ilse Marrow\twas born in\tMunich\n", encoding="utf-8")
    Path("more.txt").write_text(SENTENCES, encoding="utf-8")
    Path("seeds.csv").write_text("Zenith Boats,Zenith Marine\n", encoding="utf-8")

    pipeline.ingest(["ontology.ttl", "facts.csv"], store="store")
    pipeline.train("sentences.txt", parser="ccg", store="store")
    pipeline.train(["sentences.txt", "triples.tsv"], store="store")
    pipeline.read(["sentences.txt", "triples.tsv", "more.txt"], store="store")
    for name, relation, accepted in (("Zenith Boats", "founded by", True), ("Owen Prall", "born in", False)):
        [belief] = pipeline.why(name, relation, store="store")
        pipeline.record_verdict(belief.subject, belief.relation, belief.object, accepted, store="store")
    pipeline.resolve(seeds="seeds.csv", store="store")
    for rebuilt in ("reports", "snapshots", "work"):
        shutil.rmtree(Path("store", rebuilt), ignore_errors=True)
    Path("store/writer.txt").unlink()  # it names the last writer's process and host


def remove_paths(folder):
    """Make the recorded paths relative. The database is copied, since its old blocks would keep them."""
    database, prefix = Path("store/kbread.duckdb"), f"{folder}/"
    with duckdb.connect(database) as db:
        columns = db.execute("""
            SELECT table_name, column_name FROM duckdb_columns() SEMI JOIN duckdb_tables() USING (table_oid)
            WHERE data_type IN ('VARCHAR', 'JSON')""").fetchall()
        for table, column in columns:
            change = f"""UPDATE {table} SET "{column}" = replace("{column}", $1, '')"""
            db.execute(f"""{change} WHERE contains("{column}", $1)""", [prefix])
        db.execute("ATTACH 'copy.duckdb' AS fresh; COPY FROM DATABASE kbread TO fresh")
    Path("copy.duckdb").replace(database)
    for file in Path("store").rglob("*.parquet"):
        table = pq.read_table(file)
        if prefix in (rows := json.dumps(table.to_pylist())):
            pq.write_table(pa.Table.from_pylist(json.loads(rows.replace(prefix, "")), table.schema), file)


def record_answers():
    views = {view: pipeline.query(f"FROM {view}", store="store").to_pylist() for view in VIEWS.split()}
    Path("views.json").write_text(json.dumps(views, default=str), encoding="utf-8")
    answers = {}
    for family, pairs in PAIRS.items():
        pipeline.train_pairs(pairs, out=f"{family}.json")
        found = pipeline.interpret(f"{family}.json", QUESTIONS, k=3)
        answers[family] = {q: [one[:3] for one in best] for q, best in zip(QUESTIONS, found, strict=True)}
    Path("answers.json").write_text(json.dumps(answers), encoding="utf-8")


def anonymous(member):
    member.uid, member.gid, member.uname, member.gname, member.mtime = 0, 0, "", "", 0
    return member


def main(out):
    out.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        make_store()
        remove_paths(Path.cwd())
        record_answers()
        with tarfile.open(out / "files.tar.xz", "w:xz") as archive:
            archive.add(".", filter=anonymous)
        (out / "names.txt").write_text("\n".join(public_names("store")) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
