import bz2
from xml.sax.saxutils import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kbread.kb.errors import KbreadError
from kbread.kb.files import Tally, limits
from kbread.pipeline.corpora import read_corpus


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "corpus").write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read_corpus(tmp_path / "corpus", **options))

    return read


def links(document):
    return [(document.text[anchor.start : anchor.end], anchor.target) for anchor in document.anchors]


def page(title, text, id_=1, namespace="<ns>0</ns>"):
    author = "<contributor><id>7</id></contributor>"
    revision = f"<revision><id>9{id_}</id>{author}<text>{escape(text)}</text></revision>"
    return f"<page><title>{title}</title>{namespace}<id>{id_}</id>{revision}</page>\n"


def wiki(*pages):
    return f'<mediawiki version="0.10">\n{"".join(pages)}</mediawiki>\n'


@pytest.mark.parametrize(
    "content",
    [
        "oslo\tlies in\tnorway\t1200\nbo\tsings\tarias\n",
        "oslo;lies in;norway;1.200\r\nbo;sings;arias;0,93\r\n".encode("utf-16"),
        'My triples\n\nCount,Subject,Verb,Object\n"1,200",oslo,lies in,norway\n,bo,sings,arias\n',
        '{"triple": ["oslo", "lies in", "norway"], "count": 1200}\n{"triple": ["bo", "sings", "arias"]}',
    ],
    ids=range(4),
)
def test_triples(read, content):
    assert [(document.text, document.triple, document.frequency) for document in read(content)] == [
        ("oslo lies in norway", ("oslo", "lies in", "norway"), 1200),
        ("bo sings arias", ("bo", "sings", "arias"), 1),
    ]


def test_bad_rows_are_rejected_or_stop_a_strict_read(read):
    content, tally = "a\tb\tc\t1\na\tb\n\na\tb\tc\tmany\nd\te\tf\t2\ng\th\ti\n", Tally()
    assert [document.id.rpartition("/")[2] for document in read(content, tally=tally)] == [
        "corpus:1",
        "corpus:5",
        "corpus:6",
    ]
    assert (tally.read, [reject.line for reject in tally.rejects]) == (6, [2, 4])
    with pytest.raises(KbreadError, match="line 2"):
        read(content, strict=True)


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ('{"id": 7, "title": "Bo", "text": "Bo sings, and well."}\n{"id": 8, "text": ""}\n', None),
        ('Doc ID,Title,Body\n7,Bo,"Bo sings, and well."\n', None),
        ("Key;Title;Words\n7;Bo;Bo sings, and well.\n", {"text": "Words", "id": "Key"}),
    ],
)
def test_tables_of_documents(read, content, columns):
    assert [document[:3] for document in read(content, columns=columns)] == [
        ("7", "Bo sings, and well.", "Bo")
    ]


def test_a_table_with_no_text_says_what_to_do(read):
    with pytest.raises(KbreadError, match=r"'words'.*--column"):
        read('{"words": "Bo sings."}\n')


@pytest.mark.parametrize(
    "text",
    [
        "Bo sang, Ann danced, and Cy left.\nOslo, in Norway, is cold.",
        "Abstract\nBo sings.",
        "bo sings\nann dances",
    ],
)
def test_prose_is_not_taken_for_a_table_and_keeps_its_lines(read, text):
    assert [(document.text, document.triple) for document in read(text)] == [(text, None)]


def test_wrapped_lines_are_joined(read):
    lines = [
        "The singer Bo Lind was born in the old town of",
        "Oslo in 1950, and grew up there with his aunt",
        "Ann.",
    ]
    [document] = read("A Life\n\n" + "\n".join(lines) + "\n")
    assert document.text == "A Life\n" + " ".join(lines)


def test_long_text_is_cut_between_paragraphs(read):
    documents = read("Bo sings.\nAnn dances.\n\n" * 12_000)
    assert len(documents) == 3
    assert "\n".join(document.text for document in documents) == "\n".join(
        ["Bo sings.\nAnn dances."] * 12_000
    )


def test_a_document_past_the_limit_is_rejected(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DOCUMENT_CHARACTERS", 10)
    assert len(read('{"text": "Bo sings well."}\n{"text": "Bo sings."}\n', tally=(tally := Tally()))) == 1
    assert "limit" in tally.rejects[0].reason


ARTICLE = """{{Infobox singer|name=Bo}}[[File:Bo.jpg|thumb|Bo in [[1970]]]]
'''Bo Lind''' ({{IPA|bu}}; born {{birth date and age|1950|3|7|df=y}}) sings [[aria]]s in [[christiania|the capital]].<ref>A ''note</ref>
== Life ==
He is {{convert|6|ft|2|in|m}} tall.<!-- hidden -->
{| class="wikitable"
| cell
|}
== References ==
* A book
[[Category:Singers]]"""  # noqa: E501


@pytest.mark.parametrize("namespace", ["<ns>0</ns>", ""])
def test_mediawiki(read, namespace):
    dump = wiki(
        page("Bo Lind", ARTICLE, 1, namespace),
        page("B. Lind", "#REDIRECT [[Bo_Lind#Life]]", 2, namespace),
        page("Christiania", "#redirect [[Oslo]]", 3, namespace),
        page("Talk:Bo Lind", "Chatter.", 4, namespace.replace("0", "1")),
    ).encode()
    [document] = read(bz2.compress(dump[:200]) + bz2.compress(dump[200:]), tally=(tally := Tally()))
    assert document.text == "Bo Lind (born 7 March 1950) sings arias in the capital.\nHe is 6 ft 2 in tall."
    assert links(document) == [("arias", "Aria"), ("the capital", "Oslo")]
    assert (document.id, document.aliases, document.source) == ("1", ("B. Lind",), "page 1, revision 91")
    assert tally.filters == {"redirect": 2, "not an article": 1}


EXTRACTED = (
    '<doc id="3" url="u" title="Bo &amp; Co">\nBo &amp; Co\n\nIn <a href="Old%20Oslo">town</a>.\n</doc>\n'
)
CONLLU = "".join(
    line if line.startswith(("#", "\n")) else "\t".join([*line.split()[:2], *"_" * 7, line.split()[2]]) + "\n"
    for line in [
        "# newdoc id = d\n",
        "# text = Hi.\n",
        "1 Hi _",
        "\n",
        "1-2 Bo's _",
        "1 Bo _",
        "2 's _",
        "3 in SpaceAfter=No",
        "4 . _",
    ]
)
HTML = """<!DOCTYPE html><title>Bo</title><script>var a = "<p>";</script><nav><p>Menu</nav>
<p>Bo <b>sings</b>
in <a href="/wiki/Old_Oslo">town</a>.<sup class="reference">[1]</sup><p>Tea &amp; cake"""


@pytest.mark.parametrize(
    ("content", "text", "title", "anchors"),
    [
        (EXTRACTED, "Bo & Co\nIn town.", "Bo & Co", [("town", "Old Oslo")]),
        (CONLLU, "Hi.\nBo's in.", None, []),
        (HTML, "Bo sings in town.\nTea & cake", "Bo", [("town", "Old Oslo")]),
    ],
    ids=["wikiextractor", "conllu", "html"],
)
def test_marked_up_text(read, content, text, title, anchors):
    assert [(document.text, document.title, links(document)) for document in read(content)] == [
        (text, title, anchors)
    ]


@pytest.mark.parametrize("content", [EXTRACTED[:-8], wiki(page("Bo", "Bo sings."))[:-20]])
def test_a_truncated_dump_is_refused(read, content):
    with pytest.raises(KbreadError, match="truncated"):
        read(content)


def test_folders_are_read_in_order_with_distinct_ids(tmp_path):
    for name in ("b/notes.txt", "a/notes.txt", "a/.hidden"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f"In {name}")
    documents = list(read_corpus([tmp_path, tmp_path / "*" / "*.txt"]))
    assert [document.text for document in documents] == ["In a/notes.txt", "In b/notes.txt"]
    assert documents[0].id != documents[1].id


MARKUP = [
    "[[",
    "]]",
    "{{",
    "}}",
    "|",
    "convert|",
    "dts|",
    "<ref>",
    "</a>",
    '<a href="/wiki/X">',
    "<",
    "&#1;",
    "'''",
]
NOISE = st.lists(st.sampled_from([*MARKUP, *'\n\t ,;"(x1é\x01\x03']), max_size=12).map("".join)
SAMPLES = {
    "text": "Bo sings\nin town.",
    "svo": "a\tb\tc\t1\n" * 3,
    "jsonl": '{"text": "Bo sings."}\n' * 2,
    "csv": "id,text\n1,Bo sings.\n",
    "wikiextractor": EXTRACTED,
    "conllu": CONLLU,
    "html": HTML,
    "mediawiki": ARTICLE,
}


@pytest.mark.parametrize("format", SAMPLES)
@settings(max_examples=25)
@given(share=st.floats(0, 1), noise=NOISE)
def test_damaged_files_give_sound_documents_or_a_refusal(read, format, share, noise):
    sample, tally = SAMPLES[format], Tally()
    content = sample[: (at := int(share * len(sample)))] + noise + sample[at:]
    try:
        documents = read(
            wiki(page("Bo", content)) if format == "mediawiki" else content, format=format, tally=tally
        )
    except KbreadError as refusal:
        assert refusal.file and refusal.cure
        return
    assert tally.read >= tally.loaded == len(documents)
    for document in documents:
        assert document.text.strip()
        assert all(0 <= anchor.start < anchor.end <= len(document.text) for anchor in document.anchors)
