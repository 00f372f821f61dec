import gzip
import zipfile

import pytest
from kbread.kb.errors import KbreadError
from kbread.kb.loaders import undo_ingest
from kbread.kb.store import Store
from kbread.kb.store.snapshots import load_snapshot, snapshot_folder
from kbread.kb.values import Value
from kbread.pipeline.knowledge.ingest import ingest

pytestmark = pytest.mark.usefixtures("database_kept_open")

FACTS = "subject,relation,object,subject type\nOslo,capital of,Norway,city\nOslo,founded,1040,\n"


@pytest.fixture
def store(tmp_path):
    (tmp_path / "facts.csv").write_text(FACTS)
    ingest(tmp_path / "facts.csv", store=tmp_path / "store")
    return Store(tmp_path / "store")


def objects(store):
    with store.reading() as db:
        return {text for (text,) in db.execute("SELECT object FROM beliefs").fetchall()}


def test_an_unchanged_file_is_skipped_and_a_changed_one_replaces_it_until_undone(store, tmp_path):
    assert not ingest(tmp_path / "facts.csv", store=store.folder).changed
    (tmp_path / "facts.csv").write_text(FACTS.replace("1040", "1048"))
    correction = ingest(tmp_path / "facts.csv", store=store.folder)
    assert objects(store) == {"Norway", "1048"}
    with store.writing() as db:
        undo_ingest(db, correction.run)
    assert objects(store) == {"Norway", "1040"}


def test_a_truncated_file_leaves_the_store_as_it_was(store, tmp_path):
    (tmp_path / "a.csv").write_text(FACTS.replace("Norway", "Sweden"))
    rows = "".join(f"town {n},in,land {n}\n" for n in range(20_000))
    (tmp_path / "b.gz").write_bytes(gzip.compress((FACTS + rows).encode())[:-100])
    with pytest.raises(KbreadError, match=r"b\.gz.*truncated"):
        ingest([tmp_path / "a.csv", tmp_path / "b.gz"], store=store.folder)
    assert objects(store) == {"Norway", "1040"}


def test_the_snapshot_follows_the_store(store, tmp_path):
    snapshot, folder = load_snapshot(store), snapshot_folder(store)
    [oslo], [norway] = snapshot.entities_named("oslo"), snapshot.entities_named("norway")
    relations = snapshot.ontology.relation_numbers
    assert snapshot.relations_between(oslo, norway) == [relations["capital of"]]
    assert snapshot.relations_between(oslo, snapshot.value_number(Value("1040", "date"))) == [
        relations["founded"]
    ]
    assert (snapshot.categories.get(oslo), list(snapshot.stated)) == ([0], [False, True])

    with zipfile.ZipFile(tmp_path / "more.zip", "w") as archive:
        archive.writestr("names.tsv", "id\tname\nOslo\tChristiania\n")
        archive.writestr("types.tsv", "id\ttype\nNorway\tcountry\n")
    ingest(tmp_path / "more.zip", store=store.folder)
    assert load_snapshot(store).entities_named("christiania") == [oslo]
    assert not folder.exists()


def test_the_command_accounts_for_rows(kbread, tmp_path):
    (table := tmp_path / "films.csv").write_text("Film,Director\nAlien,Scott\n,Nobody\n")
    command = ("ingest", table, "--store", tmp_path / "store", "--column", "subject=Film")
    strict = kbread(*command, "--strict")
    assert (strict.code, "films.csv, line 3: the subject is empty" in strict.err) == (2, True)
    result = kbread(*command)
    assert "2 rows read: 1 loaded, 0 filtered, 1 rejected" in result.out
    assert "line 3" in result.err


def test_relative_ids_are_counted_from_the_project_and_outlast_its_move(tmp_path):
    for name in ("ann", "bob"):
        (file := tmp_path / "old" / name / "card.ttl").parent.mkdir(parents=True)
        file.write_text(f'<#me> <http://x.org/motto> "{name}" ; <http://x.org/knows> <../ann/card.ttl#me> .')
    ingest(tmp_path / "old" / "*" / "card.ttl", store=tmp_path / "old" / "store")
    (tmp_path / "old" / "store").rename(tmp_path / "store")
    (tmp_path / "old" / "bob" / "card.ttl").write_text('<#me> <http://x.org/motto> "new" ; a <#Kind> .')
    ingest(tmp_path / "old" / "bob" / "card.ttl", store=tmp_path / "store")
    with Store(tmp_path / "store").reading() as db:
        assert db.execute("SELECT id FROM entities ORDER BY id").fetchall() == [
            ("file:///ann/card.ttl#me",),
            ("file:///bob/card.ttl#me",),
        ]


def test_running_out_of_memory_gives_one_message_and_changes_nothing(kbread, store, tmp_path, monkeypatch):
    (tmp_path / "large.csv").write_text(FACTS + "".join(f"town {n},in,land {n}\n" for n in range(20_000)))
    with monkeypatch.context() as small:
        small.setenv("KBREAD_MEMORY_LIMIT", "8MB")
        printed = kbread("ingest", tmp_path / "large.csv", "--store", store.folder)
        assert printed.code == 2 and printed.err.count("\n") == 1 and "ran out of memory" in printed.err
        asked = kbread("query", "SELECT list(range) FROM range(10_000_000)", "--store", store.folder)
        assert asked.code == 2 and "KBREAD_MEMORY_LIMIT" in asked.err
    assert objects(store) == {"Norway", "1040"}


def test_running_out_of_disk_gives_one_message_and_changes_nothing(store):
    with pytest.raises(KbreadError, match="disk has no room"), store.writing() as db:
        db.execute(
            "DELETE FROM imported_beliefs; SET memory_limit = '20MB'; SET max_temp_directory_size = '1MB'"
        )
        db.execute("CREATE TEMP TABLE large AS SELECT md5(range::TEXT) FROM range(3_000_000)")
    assert objects(store) == {"Norway", "1040"}
