import pytest
from kbread.kb.errors import KbreadError
from kbread.kb.store import Store, migrations


@pytest.fixture
def store(tmp_path):
    with (store := Store(tmp_path)).writing() as db:
        db.execute("INSERT INTO categories VALUES ('c', 'kept')")
    return store


def labels(store):
    with store.reading() as db:
        return db.execute("SELECT label FROM categories").fetchall()


def test_an_older_store_is_migrated_once_and_a_newer_one_is_refused(store, monkeypatch):
    steps = [*migrations.MIGRATIONS, lambda db: db.execute("UPDATE categories SET label = label || '!'")]
    with monkeypatch.context() as later:
        later.setattr(migrations, "MIGRATIONS", steps)
        assert labels(store) == labels(store) == [("kept!",)]
    with pytest.raises(KbreadError, match="Upgrade kbread"):
        labels(store)


def test_a_migration_that_fails_changes_nothing(store, monkeypatch):
    steps = [*migrations.MIGRATIONS, lambda db: db.execute("DELETE FROM categories"), lambda _: 1 / 0]
    with monkeypatch.context() as later, pytest.raises(ZeroDivisionError):
        later.setattr(migrations, "MIGRATIONS", steps)
        labels(store)
    assert labels(store) == [("kept",)]


def test_only_a_new_store_gets_the_present_threshold(store, tmp_path, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(migrations, "MIGRATIONS", migrations.MIGRATIONS[:1])
        with (old := Store(tmp_path / "old")).writing() as db:
            db.execute("UPDATE settings SET promotion_threshold = 0.3")
    for opened, threshold in ((store, migrations.NEW_STORE_THRESHOLD), (old, 0.3)):
        with opened.reading() as db:
            assert db.execute("FROM settings").fetchall() == [(threshold,)]


def test_a_path_that_duckdb_would_take_for_an_address_is_refused(tmp_path):
    with pytest.raises(KbreadError, match='with a "\\?" in it'), Store(tmp_path / "what?").writing():
        pass
    assert not list(tmp_path.iterdir())
