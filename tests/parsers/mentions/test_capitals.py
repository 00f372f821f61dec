import pytest
from kbread.parsers.mentions.capitals import proper_names, unlike_common_words
from kbread.parsers.text import Tokens
from kbread.parsers.text.literals import find_literals, in_date
from kbread.parsers.text.word_classes import WordClasses


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("She joined the University of Texas in May 1990.", ["University of Texas"]),
        ("The Life and Labour Union met in Bath and Rome.", ["Life and Labour Union", "Bath", "Rome"]),
        ("It is in the Academy of Arts and Sciences.", ["Academy of Arts and Sciences"]),
        ("They met French President Ada Quill.", ["French", "Ada Quill"]),
        (
            "They met Ada Quill of Zorbex, and Catherine of Aragon.",
            ["Ada Quill", "Zorbex", "Catherine of Aragon"],
        ),
        ("They met in Stoke-on-Trent.", ["Stoke-on-Trent"]),
        ("They met Queen Victoria and Martin Luther King Jr.", ["Queen Victoria", "Martin Luther King Jr."]),
        ("They met Prof. Ludwig van Orme and Owen Prall OBE.", ["Ludwig van Orme", "Owen Prall"]),
        (
            'They saw "The Lady in the Lake" and Charles "Buddy" Orme.',
            ["The Lady in the Lake", 'Charles "Buddy" Orme'],
        ),
        (
            "It left Trinidad and Tobago for St. John's College.",
            ["Trinidad and Tobago", "St. John's College"],
        ),
        ("Introduced in Paris, Apollo 11 is Denver-based.", ["Paris", "Apollo 11", "Denver"]),
        ("They ran CP/M on an IBM 7090 for Startup.com in 1990.", ["CP/M", "IBM 7090", "Startup.com"]),
        ("They left the US/UK zone.", ["US", "UK"]),
        (
            "They met Australian Zorna Velbet and Saint John of Rila.",
            ["Australian", "Zorna Velbet", "Saint John of Rila"],
        ),
        ("It joined the Bank of Trinidad and Tobago.", ["Bank of Trinidad and Tobago"]),
        ("Listen to the Oars: A Tale is a 1990 novel.", ["Listen to the Oars: A Tale"]),
        ("The Long Oar (1990) is a film.", ["The Long Oar"]),
        ("Tom and the Oar Thieves was printed twice.", ["Tom and the Oar Thieves"]),
        ("1589 Zorbex was found in Bath.", ["1589 Zorbex", "Bath"]),
        ("In 1901 Zorbex was a novel.", ["Zorbex"]),
        ("Ada Quill's Zorbex is a novel.", ["Ada Quill", "Zorbex"]),
        ("Zorbex and Rome are towns.", ["Zorbex", "Rome"]),
        ("Other Zorbex singers met Englishman Tom Prall.", ["Zorbex", "Tom Prall"]),
        ("New laws came.", []),
    ],
)
def test_names_are_whole_and_without_titles(text, names):
    tokens = Tokens.of([text])
    taken = in_date(tokens, find_literals(tokens))
    found = proper_names(tokens, WordClasses.of(tokens), taken, unlike_common_words(tokens))
    assert [tokens.phrase(first, end) for first, end in found] == names
