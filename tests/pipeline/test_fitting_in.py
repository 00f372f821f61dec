import shutil
import tomllib

import pytest
import spacy
from kbread import pipeline
from kbread.pipeline import KbreadError
from kbread.pipeline.running.manifest import load_manifest


def test_the_spacy_component_puts_facts_on_the_doc(trained):
    nlp = spacy.blank("en")
    nlp.add_pipe("kbread", config={"store": str(trained)})
    rainy, doc = nlp.pipe(["It rained.", "It rained. Zenith Boats is headquartered in Tokyo."])
    [fact] = doc._.facts
    start = fact["sentence_start"]
    assert doc.char_span(start + fact["subject_start"], start + fact["subject_end"]).text == "Zenith Boats"
    assert rainy._.facts == [] and doc.to_bytes()


def test_init_sorts_files_by_their_content(demo_files, tmp_path):
    (tmp_path / "news").mkdir()
    for name, copy in {
        "ontology.ttl": "a",
        "facts.csv": 'say "b".txt',
        "sentences.txt": "news/c.csv",
    }.items():
        shutil.copy(demo_files / name, tmp_path / copy)
    (tmp_path / "triples.tsv").write_text("lima\tlies in\tperu\t3\n")
    (tmp_path / "README.md").write_text("About this folder.")
    result = pipeline.init(tmp_path)
    written = tomllib.loads(result.path.read_text())
    assert written["knowledge"]["files"] == ["a", 'say "b".txt']
    assert written["corpus"]["files"] == ["triples.tsv", "news"]
    assert load_manifest(result.path).store == tmp_path / "kbread-store"
    with pytest.raises(KbreadError, match="exists already"):
        pipeline.init(tmp_path)


def test_init_covers_documents_that_arrive_later_but_not_a_readme(tmp_path):
    folder = tmp_path / "notes [2026]"
    folder.mkdir()
    for name in ("a.txt", "b.md", "README.md"):
        (folder / name).write_text("Bo sings in a choir.\n")
    manifest = pipeline.init(folder).path
    (folder / "later.txt").write_text("Bo dances.\n")
    files = load_manifest(manifest).corpus.source().files
    assert sorted(file.name for file in files) == ["a.txt", "b.md", "later.txt"]


def test_init_takes_documents_for_text_and_an_ontology_with_markdown_in_it_for_knowledge(make, tmp_path):
    comment = '<http://a/Bo> <http://a/note> "**Bo** is in [[Oslo]]; see [this](http://a/b)." .'
    (tmp_path / "a.nt").write_text(f"# People\n{comment}\n")
    (tmp_path / "b.md").write_text("---\ntitle: Bo\n---\n# Bo\n\n[Bo](bo.md) sings.\n")
    (tmp_path / "c.pdf").write_bytes(make.pdf([(50, 700, "Bo sings.")]))
    result = pipeline.init(tmp_path)
    assert (list(result.knowledge), result.corpus) == (["a.nt"], {"b.md": "markdown", "c.pdf": "pdf"})
