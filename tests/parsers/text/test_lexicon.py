import pytest
from kbread.parsers.text import Tokens
from kbread.parsers.text.lexicon import Tag, dictionary
from kbread.parsers.text.negation import NEGATIONS


@pytest.mark.parametrize(
    "words",
    [
        "is not",
        "is NOT",
        "is n't",
        "wasn't",
        "wasn´t",
        "wasn`t",
        "wasn’t",
        "WASN'T",
        "wasnt",
        "didnt",
        "wasn ' t",
    ],
)
def test_a_negation_is_found_however_it_is_spelled(words):
    tokens = Tokens.of([f"Larch Mills {words} based in Denver."])
    negations = tokens.among(NEGATIONS)
    assert negations.sum() == 1 and not tokens.capital[negations].any()


def test_names_and_other_words_are_no_negations():
    assert not Tokens.of(["Brian Cant and Don Shan won a haven, and can knot."]).among(NEGATIONS).any()


def test_an_accent_serves_as_the_apostrophe_of_a_possessive():
    assert Tokens.of(["Prall´s father"]).tagged(Tag.POSSESSIVE).sum() == 1


def test_the_table_is_read_as_lemminflect_reads_it():
    import lemminflect

    common, proper, roots = dictionary()
    assert len(common) > 50_000 and "American" in proper
    assert common["cities"] == (Tag.NOUN, "city") and common["founding"] == (Tag.GERUND, "found")
    for form, root in sorted(roots.items())[100::200]:
        forms = lemminflect.getAllInflections(root, "VERB").values()
        assert any(form in spellings for spellings in forms), (form, root)
