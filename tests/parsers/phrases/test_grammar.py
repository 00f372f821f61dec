from collections import deque

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from kbread.parsers.mentions.capitals import looks_personal, proper_names, unlike_common_words
from kbread.parsers.phrases.chunks import Nature, Units
from kbread.parsers.phrases.graph import LONGEST_PATH, PhraseGraph, step_code
from kbread.parsers.text import Tokens
from kbread.parsers.text.literals import find_literals, in_date
from kbread.parsers.text.word_classes import WordClasses

LABELS = ["subject", "object", "is", "modifier", "owner", "such as", "beside", "range from", "range until"]
LABELS += ["complement", "of", "in", "to", "at", "from", "for", "on", "by", "with", "due to"]
STEPS = {step_code(label, to_governor=up): label for label in LABELS for up in (True, False)}


def parse(text):
    tokens = Tokens.of([text])
    classes, literals = WordClasses.of(tokens), find_literals(tokens)
    first, end = proper_names(tokens, classes, in_date(tokens, literals), unlike_common_words(tokens)).T
    natures = np.where(looks_personal(tokens, classes, first, end), Nature.PERSONAL_NAME, Nature.NAME)
    rows = [*zip(first, end, natures, strict=True)]
    rows += [(one.first, one.end, Nature.DATE) for one in literals if one.value.datatype == "date"]
    units = Units(*np.array(rows, np.int64).reshape(-1, 3).T)
    return tokens, PhraseGraph.parse(tokens, classes, units, np.arange(len(tokens.sentence_firsts)))


def path(text, origin, goal):
    tokens, graph = parse(text)
    ends = [np.flatnonzero(tokens.among(word.lower()))[:1] for word in (origin, goal)]
    steps, _, arrivals = (column[0].tolist() for column in graph.paths(*ends))
    words = [
        part
        for step, token in zip(steps, arrivals, strict=True)
        if step
        for part in (STEPS.get(step, "?"), tokens.phrase(token, token + 1).lower())
    ]
    return " ".join(words[:-1])


@pytest.mark.parametrize(
    "text",
    [
        "Ada Quill founded Zorbex.",
        "Zorbex was founded by Ada Quill.",
        "Ada Quill, who founded Zorbex, liked sailing.",
        "Zorbex, founded in 1901 by Ada Quill, makes oars.",
        "Founded by Ada Quill, Zorbex makes oars.",
        "Ada Quill, a painter, left Bath in 1899 and founded Zorbex.",
        "Otto Brandt and Ada Quill co-founded Zorbex.",
        "His wife, Ada Quill, founded Vantor, Kelmar and Zorbex.",
        "Three weeks later, on 6 May 1901, Ada Quill founded the firm Zorbex.",
        "Zorbex is a firm in Kent, founded by the painter Ada Quill.",
        "Ada Quill sold oars, and in 1901 founded Zorbex.",
        "Ada Quill founded Vantor in 1899 and Zorbex in 1901.",
        "The firm called Zorbex was, in fact, founded by Ada Quill (1870–1950).",
    ],
)
def test_ways_to_say_one_thing_have_one_path(text):
    assert path(text, "Quill", "Zorbex") == "subject founded object"


@pytest.mark.parametrize(
    ("text", "origin", "goal", "expected"),
    [
        ("Ada Quill served as president of Zorbex.", "Quill", "Zorbex", "is president of"),
        ("The president of Zorbex, Ada Quill, left.", "Quill", "Zorbex", "is president of"),
        ("Zorbex President Ada Quill left.", "Quill", "Zorbex", "is president modifier"),
        ("The French poet and critic Ada Quill left.", "Quill", "French", "is poet modifier"),
        ("Denver-based Zorbex makes oars.", "Zorbex", "Denver", "object based in"),
        ("Ada Quill was born in Austin, Texas.", "Quill", "Texas", "object born in austin beside"),
        ("Ada Quill (1870–1950) was a poet.", "Quill", "1950", "subject – in"),
        ("Ada Quill (1870-1950) was a poet.", "Quill", "1950", "subject - in"),
        ("Ada Quill (4 May 1870, Bath – 1 June 1899, Rome) was a poet.", "Quill", "Bath", "object ( in"),
        ("Ada Quill (4 May 1870, Bath – 1 June 1899, Rome) was a poet.", "Quill", "Rome", "subject – in"),
        ("Mayor Ada Quill (1940–1950) was a poet.", "Quill", "1950", "range until"),
        ("Zorbex (1870–1950) made oars.", "Zorbex", "1950", "range until"),
        ("Ada Quill (born 1870 in Waco, Texas) left.", "Quill", "Texas", "object born in waco beside"),
        ("Ada Quill (born 1870, Bath) left.", "Quill", "Bath", "object born in"),
        ("Prior to joining Zorbex, Ada Quill was a poet.", "Quill", "Zorbex", "subject joining object"),
        ("Ada Quill left while studying at Yale.", "Quill", "Yale", "subject studying at"),
        ("Zorbex grew, and in 1901 bought Vantor.", "Vantor", "1901", "object bought in"),
        ("Two days later, on 6 May 1901, Ada Quill died.", "Quill", "1901", "subject died on"),
        ("A subsidiary of Vantor, Zorbex makes oars.", "Zorbex", "Vantor", "is subsidiary of"),
        ("As president of Zorbex, Ada Quill was rich.", "Quill", "Zorbex", "is president of"),
        ('The "Daily Oar" reporter Ada Quill left.', "Quill", "Oar", "is reporter modifier"),
        ("The Zorbs' first leader, Ada Quill, left.", "Quill", "Zorbs", "is leader owner"),
        ("Zorbex is a ringed barred galaxy in Tucana.", "Zorbex", "Tucana", "is galaxy in"),
        (
            "Zorbex is a song by poet and singer Ada Quill, taken from Vantor.",
            "Zorbex",
            "Quill",
            "is song by",
        ),
        ("Zorbex is an album, released 6 May 1901 on Vantor.", "Zorbex", "Vantor", "object released on"),
        (
            "Patients treated with Zorbex developed hives.",
            "Zorbex",
            "hives",
            "with treated object patients subject developed object",
        ),
        ("Ada Quill died in 1901, Verdet in 1905.", "Quill", "1905", "subject died in 1901 beside verdet in"),
        ("Zorbex is run by Ada Quill.", "Quill", "Zorbex", "subject run object"),
        ("Zorbex is a film set in Bath.", "Zorbex", "Bath", "object set in"),
        ("Set in Bath, Zorbex is long.", "Zorbex", "Bath", "object set in"),
        ("Zorbex had a long run in Bath.", "Zorbex", "Bath", "subject had in"),
        ("Ada Quill began working at Zorbex.", "Quill", "Zorbex", "subject working at"),
        ("In 1901 Zorbex started to make oars.", "Zorbex", "1901", "subject make in"),
        ("After Ada Quill's death in 1901, Zorbex closed.", "Quill", "1901", "owner death in"),
        ("Ada Quill left in 1901 (later forming Zorbex).", "Quill", "Zorbex", "subject forming object"),
        (
            "She had two children: Tom (born 1901) and Eve (born 1905).",
            "Eve",
            "1905",
            "object born complement",
        ),
        ("Trees, e.g., oaks, grow there.", "oaks", "trees", "such as"),
        ("Zorbex causes hives/swelling.", "Zorbex", "swelling", "subject causes object"),
        ("A rash due to Zorbex was seen.", "rash", "Zorbex", "due to"),
        ("Oaks, cedars and other trees grow there.", "cedars", "trees", "such as"),
        ("Owen Prall's father was born in Denver.", "Prall", "Denver", "owner father object born in"),
        ("Nora Brisk was born in Boston and Owen Prall was born in Denver.", "Brisk", "Denver", ""),
        ("England won in Cardiff, Australia won in Perth.", "Cardiff", "Australia", ""),
    ],
)
def test_paths(text, origin, goal, expected):
    assert path(text, origin, goal) == expected


@pytest.mark.parametrize(
    ("text", "are_listed"),
    [
        ("She saw Milan, Verona and Turin.", True),
        ("She saw Milan, Verona, Turin (Italy), Munich (Germany) and Graz.", True),
        ("She saw Milan, Verona and other towns.", True),
        ("Envoys sent from Milan, Verona, Turin, Graz and Munich signed it.", True),
        ("She was born in Milan, Verona and died young.", False),
    ],
)
def test_a_list_is_told_from_an_address(text, are_listed):
    tokens, graph = parse(text)
    milan, verona = graph.list_first[tokens.among("milan verona")]
    assert (milan == verona != 0) == are_listed


WORDS = """Ada Quill Zorbex Bath 1901 , , ( ) - – : ; " 's and who that which whose the a his of in by as to
    was has founded making plays son other such not while 1950 due / ."""


@given(st.lists(st.sampled_from(WORDS.split()), min_size=1, max_size=30))
def test_any_words_parse_and_paths_are_the_shortest(words):
    tokens, graph = parse(" ".join(words))
    origins, goals = (column.ravel() for column in np.indices((len(tokens), len(tokens))))
    paths = graph.paths(origins, goals)
    for origin in range(len(tokens)):
        distance, queue = {origin: 0}, deque([origin])
        while queue:
            token = queue.popleft()
            for other in graph.neighbours[graph.starts[token] : graph.starts[token + 1]].tolist():
                if other not in distance:
                    distance[other] = distance[token] + 1
                    queue.append(other)
        expected = [distance.get(goal, 0) for goal in range(len(tokens))]
        assert paths.lengths[origins == origin].tolist() == [n if n <= LONGEST_PATH else 0 for n in expected]
    every, reverse = np.arange(len(origins)), np.ones(len(origins), bool)
    there_and_back = paths.taken(every, reverse, origins).taken(every, reverse, goals)
    assert all((one == other).all() for one, other in zip(there_and_back, paths, strict=True))


def test_an_address_ends_with_its_country():
    assert path("They met in Graz, Austria.", "Graz", "Austria") == "beside"
    assert path("It ran between Alaska, Canada, and the rest.", "Alaska", "Canada") != "beside"
    assert path("They sell it in Eastern Europe, Russia, and online.", "Europe", "Russia") != "beside"


def test_an_office_goes_to_the_one_who_is_appointed():
    assert path("Ada Quill appointed him as treasurer.", "him", "treasurer") == "is"
