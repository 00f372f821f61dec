import pytest
from kbread.kb.ontology import Ontology, Relation
from kbread.kb.snapshot import Snapshot
from kbread.kb.values import Value
from kbread.parsers.interface import Document
from kbread.parsers.mentions.names import known_mentions

NAMES = {"us": ["U.S."], "zurich": ["Zürich"], "it": ["it"], "uz": ["University of Zurich"], "cpp": ["C++"]}
SNAPSHOT = Snapshot.build(
    Ontology(relations=(Relation("motto", "motto", datatype="string"),)),
    NAMES,
    {},
    [("uz", "motto", Value("Know more", "string"))],
)


def mentions(*texts):
    rows = known_mentions([Document(str(n), text) for n, text in enumerate(texts)], SNAPSHOT).to_pylist()
    return {(texts[row["document"]][row["start"] : row["end"]], row["key"], row["datatype"]) for row in rows}


def test_whole_names_are_found_whatever_their_case_and_accents():
    assert mentions("", "It taught C++ at the UNIVERSITY OF ZU\u0308RICH.", 'The U.S. said "know more".') == {
        ("C++", "c++", "entity"),
        ("UNIVERSITY OF ZU\u0308RICH", "university of zurich", "entity"),
        ("U.S.", "u s", "entity"),
        ("know more", "Know more", "string"),
    }


def test_a_name_does_not_cross_sentences():
    assert mentions("A university of\nZurich") == {("Zurich", "zurich", "entity")}


@pytest.mark.parametrize(
    ("text", "value", "datatype"),
    [
        ("7 November 1971", "1971-11-07", "date"),
        ("Nov. 7th, 1971", "1971-11-07", "date"),
        ("1971-11-07", "1971-11-07", "date"),
        ("March 1850", "1850-03", "date"),
        ("1,200.50", "1200.5", "number"),
        ("2.5 million", "2500000", "number"),
        ("-40", "-40", "number"),
    ],
)
def test_dates_and_numbers_are_typed_values(text, value, datatype):
    assert mentions(f"They wrote {text} down.") == {(text, value, datatype)}


def test_a_year_may_be_a_number():
    assert mentions("About 1990.") == {("1990", "1990", "date"), ("1990", "1990", "number")}
