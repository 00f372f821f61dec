import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kbread.parsers.text import Tokens, split_sentences, tokenize
from kbread.parsers.text.lexicon import Tag


def pieces(text, spans):
    return [text[start:end] for start, end in spans]


def test_tokens_keep_initials_numbers_and_apostrophes():
    text = "J. O'Neill's U.S.-based C++ firm, Acme Inc., didn't pay $1,200.50."
    assert pieces(text, tokenize(text)) == [
        *["J.", "O'Neill", "'s", "U.S.", "-", "based", "C++", "firm", ","],
        *["Acme", "Inc.", ",", "didn't", "pay", "$", "1,200.50", "."],
    ]


@pytest.mark.parametrize(
    "sentences",
    [
        ["Dr. J. R. Hale joined Acme Inc. in 1990.", "She left."],
        ["She runs Acme Inc.", "It makes anvils."],
        ['He said "go."', "Then he went."],
        ["Is Lyon in France?", "Paris is."],
        ["Mamma Mia! Here is a film (c. 2018)."],
        ["horses graze in fields.", "cats sleep."],
    ],
)
def test_sentences(sentences):
    text = " ".join(sentences)
    assert pieces(text, split_sentences(text)) == sentences


def test_a_line_break_ends_a_sentence():
    assert split_sentences("A title\nA body") == [(0, 7), (8, 14)]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.text(st.sampled_from("aB .!?\n\"(é9'") | st.characters(), max_size=20), max_size=4))
def test_a_batch_is_split_as_its_texts_would_be_alone(texts):
    tokens = Tokens.of(texts)
    real = tokens.tag != Tag.EDGE
    words = pieces(tokens.text, zip(tokens.start[real], tokens.end[real], strict=True))
    assert words == [word for text in texts for word in pieces(text, tokenize(text))]
    sentences = list(map(tokens.phrase, tokens.sentence_firsts, tokens.sentence_ends))
    assert sentences == [one for text in texts for one in pieces(text, split_sentences(text))]
