import pytest
from kbread.kb.errors import KbreadError


def write_tables(knowledge, first="/m/a", second="/m/b"):
    knowledge.write("entity2id.txt", f"2\r\n{second}\t1\r\n{first}\t0\r\n")
    knowledge.write("relation2id.txt", "1\r\n/film/director\t0\r\n")


def test_triples_with_names_and_types(knowledge):
    write_tables(knowledge)
    rows = knowledge.state("2\r\n0 1 0\r\n0 9 0\r\n").rows
    assert [reject.line for reject in rows.rejects] == [3]
    knowledge.state("/m/a\tThe_Film\n/m/b\tIts_Maker\n")
    knowledge.load("/m/a\t/film/film\n")
    assert knowledge.beliefs() == {("/m/a", "/film/director", "/m/b")}
    assert knowledge.rows("SELECT name FROM entities") == {("The Film",), ("Its Maker",)}
    assert knowledge.rows("SELECT entity, category FROM entity_categories") == {("/m/a", "/film/film")}


def test_nell_ids_get_their_colons_back_and_changed_tables_are_noticed(knowledge):
    write_tables(knowledge)
    knowledge.state("1\n0 1 0\n", "train2id.txt")
    write_tables(knowledge, "concept_city_new_york", "concept_river_hudson")
    assert knowledge.state("1\n0 1 0\n", "train2id.txt").replaced
    assert knowledge.last_stated("subject, object") == {("concept:city:new_york", "concept:river:hudson")}


def test_missing_tables_and_missing_rows_are_refused(knowledge):
    with pytest.raises(KbreadError, match="entity2id"):
        knowledge.state("1\n0 1 0\n")
    write_tables(knowledge)
    with pytest.raises(KbreadError, match="promises 3 rows and has 1"):
        knowledge.state("3\n0 1 0\n")
