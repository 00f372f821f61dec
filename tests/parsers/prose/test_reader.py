"""What the demo's model, trained on 248 sentences, reads in text that it has not seen."""

import pytest
from kbread.kb.snapshot_files import open_snapshot
from kbread.kb.store import Store
from kbread.parsers.clauses.structure import structure
from kbread.parsers.interface import Document, Prior
from kbread.parsers.mentions.knowledge import Knowledge
from kbread.pipeline.reading.shards import Job
from kbread.pipeline.training.parsers import CombinedModel


@pytest.fixture(scope="module")
def reader(demo_model_store):
    return Job.of(Store(demo_model_store), Prior(), 0.5).reader


def read(reader, text, title=None, prior="kb"):
    """No company in the demo has a name like Zenith Boats, so the model is rightly unsure of its kind."""
    facts = reader.read([Document("d", text, title)], Prior(prior), 0.4).facts
    return {(fact.subject.name, fact.relation.rpartition("/")[2], fact.object.name) for fact in facts}


@pytest.mark.parametrize(
    "text",
    [
        "Zenith Boats was founded by Ada Quill.",
        "Ada Quill founded Zenith Boats.",
        "Ada Quill, the founder of Zenith Boats, liked sailing.",
        "Zenith Boats, which was founded by Ada Quill, makes oars.",
    ],
)
def test_constructions_in_both_orders(reader, text):
    assert read(reader, text) == {("Zenith Boats", "foundedBy", "Ada Quill")}


def test_a_list_states_a_fact_for_each_item(reader):
    facts = read(reader, "Zenith Boats was founded by Ada Quill and Otto Brandt in 1901.")
    assert {object_ for _, _, object_ in facts} == {"Ada Quill", "Otto Brandt", "1901"}


@pytest.mark.parametrize(
    "text",
    [
        "Zenith Boats was not founded by Ada Quill.",
        "Was Zenith Boats founded by Ada Quill?",
        "If Zenith Boats was founded by Ada Quill, nobody wrote it down.",
        "Her son denied that Zenith Boats was founded by Ada Quill.",
        "Zenith Boats hopes to be headquartered in Tokyo.",
        "They hope to establish Zenith Boats in 2027.",
        "They never founded Zenith Boats in 1901.",
        "The claim that Ada Quill founded Zenith Boats is false.",
        "Tourists like Sony and Tokyo.",
        "Ada Quill, the honorary founder of Zenith Boats, liked sailing.",
        "Ada Quill found Zenith Boats dull.",
        "Ada Quill founded a High Commission.",
    ],
)
def test_what_is_not_asserted_gives_nothing(reader, text):
    assert read(reader, text) == set()


@pytest.mark.parametrize(("verb", "time"), [("was", "past"), ("is", "present"), ("will be", "future")])
def test_time(reader, verb, time):
    [fact] = reader.read([Document("d", f"Zenith Boats {verb} headquartered in Tokyo.")], Prior(), 0.3).facts
    assert (fact.time, fact.subject.entity, fact.object.entity) == (time, None, "Tokyo")


@pytest.mark.parametrize(
    ("text", "title", "name"),
    [
        ("Ada Quill liked sailing. Quill was born in Dublin.", None, "Ada Quill"),
        ("Ada Quill liked sailing. She was born in Dublin.", None, "Ada Quill"),
        ("The company is headquartered in Dublin.", "Zenith Boats (shipyard)", "Zenith Boats"),
        ("Zenith Boat Works (ZBW) makes oars. ZBW is headquartered in Dublin.", None, "Zenith Boat Works"),
    ],
)
def test_a_short_mention_resolves_to_the_full_one(reader, text, title, name):
    assert {subject for subject, _, _ in read(reader, text, title)} == {name}


@pytest.mark.parametrize(
    ("text", "title", "name"),
    [
        ("Tom Quill was rich. Lady Quill was born in Dublin.", None, "Tom Quill"),
        ("Zorbex is headquartered in Dublin.", "History of the Zorbex", "History of the Zorbex"),
    ],
)
def test_a_last_word_in_common_does_not_make_two_things_one(reader, text, title, name):
    assert name not in {subject for subject, _, _ in read(reader, text, title)}


def test_a_piece_of_a_stored_name_is_no_entity(reader):
    found = reader.read([Document("", "Ada Quill is the author of Midnight's Children.")], Prior(), 0.5).facts
    assert [fact.subject.name for fact in found] == ["Midnight's Children"]


def test_a_pronoun_never_becomes_an_entity(reader):
    assert read(reader, "She was born in Dublin.") == set()


def test_a_documents_facts_do_not_depend_on_its_batch(reader, demo_files):
    documents = [
        Document(str(n), line)
        for n, line in enumerate((demo_files / "sentences.txt").read_text().splitlines()[::6])
    ]
    alone = [fact for document in documents for fact in reader.read([document], Prior(), 0.1).facts]
    assert alone == reader.read(documents, Prior(), 0.1).facts


@pytest.mark.parametrize("text", ["", "   ", "((((", "\x00​", "A " * 3000, "1901 " * 500, "東京は都市です。"])
def test_odd_text_states_nothing(reader, text):
    assert read(reader, text) == set()


@pytest.mark.parametrize(
    ("text", "pronoun", "meant"),
    [
        ("Owen Prall was the son of Tom Prall and his second wife.", "his", "Tom Prall"),
        ("Owen Prall was the son of Tom Prall (1850–1901) and his 20-year-old wife.", "his", "Tom Prall"),
        ("Zhen Vorst won. She followed Tom Prall, who ruled until his death.", "his", "Tom Prall"),
    ],
)
def test_a_pronoun_goes_to_the_one_who_is_meant(demo_model_store, text, pronoun, meant):
    batch, mentions, _ = prepared(demo_model_store, text)
    words = words_of(batch, mentions)
    assert words[mentions.full[words.index(pronoun)]] == meant


def prepared(demo_model_store, text):
    job = Job.of(Store(demo_model_store), Prior(), 0.5)
    front = CombinedModel.load(job.model).parts["prose"].front
    return front.prepare([Document("d", text)], Knowledge(open_snapshot(job.snapshot)), Prior())


def words_of(batch, mentions):
    return list(map(batch.tokens.phrase, mentions.spans.first, mentions.spans.end))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Zhen Vorst (Pinyin: Zhēn, died 1901) ruled.", "Pinyin"),
        ("Eve Prall (née Vorst) ruled.", "Vorst"),
        ("Since then many Azoreans moved to Dublin.", "Azoreans"),
        ("Today the Costa Ricans live in Dublin.", "Costa Ricans"),
        ("The army set up a formal High Commission in 1964.", "High Commission"),
    ],
)
def test_capitals_alone_make_no_name(demo_model_store, text, words):
    batch, mentions, _ = prepared(demo_model_store, text)
    assert mentions.specificity[words_of(batch, mentions).index(words)] < 0.2


@pytest.mark.parametrize(
    ("text", "is_anothers"),
    [
        ("Ada Quill stayed until Tom Prall's death in 1901.", True),
        ("Ada Quill stayed until the death of Tom Prall in 1901.", True),
        ("They raised Ada Quill (1850–1890) and Tom Prall (1840–1901).", True),
        ("Ada Quill lost to Tom Prall, who died in 1901.", True),
        ("Tom Prall stayed until Ada Quill's death in 1901.", False),
        ("Ada Quill had a date with Tom Prall in 1901.", False),
    ],
)
def test_a_date_that_is_anothers_is_not_ones_own(demo_model_store, text, is_anothers):
    batch, mentions, links = prepared(demo_model_store, text)
    words = words_of(batch, mentions)
    pairs = [(words[left], words[right]) for left, right in zip(links.left, links.right, strict=True)]
    assert (
        structure(batch, mentions, links).through_another[pairs.index(("Ada Quill", "1901"))] == is_anothers
    )


def test_an_opening_phrase_of_time_is_no_part_of_a_name(demo_model_store):
    batch, mentions, _ = prepared(demo_model_store, "During the 1920s Ada Quill was a tenor.")
    assert not any(words.startswith("During the 1920s") for words in words_of(batch, mentions))


@pytest.mark.parametrize(("adjective", "countries"), [("Austrian", ["Austria"]), ("non-Austrian", [])])
def test_a_nationality_stands_for_its_country_unless_it_is_denied(demo_model_store, adjective, countries):
    _, mentions, _ = prepared(demo_model_store, f"Ada Quill is a fine {adjective} painter.")
    assert list(mentions.countries.values()) == countries
