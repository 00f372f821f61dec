from kbread.parsers.interface import Anchor, Document, Match
from kbread.pipeline.training.sample import PassageSample

FILLER = "Nothing much happened. " * 14


def sampled(characters):
    """Each of 400 articles has five paragraphs. Relation 0 is in all of them, and relation 1 in twenty."""
    sample = PassageSample(characters, seed=0)
    for number in range(400):
        text = "\n".join(f"Ada met Otto {number} {part}. {FILLER}" for part in range(5))
        starts = [0, *(place + 1 for place, letter in enumerate(text) if letter == "\n")]
        matches = [Match(0, 0, 1, 2, (start, start + 3), (start + 8, start + 12)) for start in starts]
        if number % 20 == 0:
            matches.append(matches[3]._replace(relation=1, subject=10 + number))
        anchors = tuple(Anchor(start, start + 3, "Ada Quill") for start in starts)
        sample.offer(number, Document(str(number), text, "Title", anchors=anchors), matches)
    return sample.entries()


def test_a_corpus_that_fits_stays_whole():
    assert [entry.document.text.count("\n") for entry in sampled(10**7)] == [4] * 400


def test_a_rare_relation_keeps_its_matches_in_a_sample_of_passages():
    entries = sampled(100_000)
    assert 99_000 < sum(len(entry.document.text) for entry in entries) <= 100_000
    assert sum(match.relation == 1 for entry in entries for match in entry.matches) == 20
    for _, _, passage, matches in entries:
        assert passage.title == "Title" and passage.anchors == (Anchor(0, 3, "Ada Quill"),)
        assert {passage.text[slice(*match.object_span)] for match in matches} == {"Otto"}
