import pytest
from kbread.kb.errors import KbreadError
from kbread.parsers.grammar import Grammar


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("-> N:subject", "line 1: `->` comes before"),
        ("S\n -> N:subject", "line 2: N is not declared"),
        ("S\n -> N:sujet\nN words 1", "line 2: there is no function 'sujet'"),
        ("S given colour words 1", "line 1: `given` cannot take 'colour'"),
        ("S words many", "line 1: `words` takes a positive number"),
        ("S words 1\nS words 1", "line 2: S is declared twice"),
        ("S\n -> S S:verb", "line 2: S has rules, so it needs a function"),
        ("S\n -> N:verb\nN", "line 3: N needs just one of"),
        ("S\n -> T:verb\nT\n -> S:verb", "form a cycle"),
        ("S given verb words 1 concentration 1", "one for each feature"),
    ],
)
def test_a_bad_grammar_is_refused_with_its_line(formalism, text, message):
    with pytest.raises(KbreadError, match=f"my.grammar.*{message}"):
        Grammar(text, formalism, file="my.grammar")


def test_closed_classes_are_barred_from_open_ones(grammar):
    assert grammar.distributions["N"].bound("old by") == 0 < grammar.distributions["N"].bound("old bob")
    assert grammar.distributions["AUX"].bound("bob") == 0
