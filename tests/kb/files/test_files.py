import bz2
import csv
import gzip
import io
import lzma
import unicodedata
import zipfile

import pytest
import zstandard
from hypothesis import given
from hypothesis import strategies as st
from kbread.kb.errors import KbreadError
from kbread.kb.files import (
    Tally,
    atomic_output,
    check_xml,
    limits,
    parse_json,
    read_table,
    read_text,
    tsv_batches,
)
from kbread.kb.files.text import read_blocks

TEXT = "".join(f"Zoë à Malmö {number}\n" for number in range(300))


def zipped(content):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("inner.txt", content)
    return saved.getvalue()


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "file"

    return save


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, zstandard.compress, zipped])
def test_compression_is_told_by_content_and_truncation_is_noticed(saved, compress):
    assert read_text(saved(compress(TEXT.encode()))) == TEXT
    with pytest.raises(KbreadError, match="truncated"):
        read_text(saved(compress(TEXT.encode())[:-30]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_encodings_and_line_endings(saved, encoding, ending):
    assert read_text(saved(TEXT.replace("\n", ending).encode(encoding))) == TEXT


def test_an_unclear_code_page_is_not_guessed(saved):
    path = saved("Wałęsa mieszka w Gdańsku".encode("cp1250"))
    with pytest.raises(KbreadError, match="--encoding"):
        read_text(path)
    assert read_text(path, encoding="cp1250").startswith("Wałęsa")


@given(
    st.lists(st.text("ae\u0301é語 ", max_size=6), max_size=8),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.integers(1, 9),
)
def test_the_size_of_blocks_changes_nothing(saved, lines, ending, size):
    lines = ["x" * 4090, *lines]
    blocks = read_blocks(saved("".join(line + ending for line in lines)), size=size)
    assert b"".join(block.content for block in blocks).decode() == unicodedata.normalize(
        "NFC", "\n".join(lines) + "\n"
    )


CELLS = st.text('ab,;"\n é', min_size=1, max_size=5).map(str.strip).filter(bool)


@given(st.lists(st.tuples(CELLS, CELLS), max_size=5), st.sampled_from(",;\t|"))
def test_a_table_reads_back_as_it_was_written(saved, rows, delimiter):
    csv.writer(written := io.StringIO(), delimiter=delimiter).writerows([("First Name", "second"), *rows])
    table = read_table(
        saved(written.getvalue()), Tally(strict=True), is_header=lambda keys: "first_name" in keys
    )
    assert [(row.cells["first_name"], row.cells["second"]) for row in table.rows] == rows


@given(st.lists(st.text('a"\t ', max_size=6), max_size=8))
def test_bulk_reading_accounts_for_every_line(saved, lines):
    tally = Tally()
    for batch in tsv_batches(
        saved("".join(line + "\n" for line in lines)), ["a", "b", "c"], tally, required=2
    ):
        tally.load(batch.num_rows)
        assert all(
            lines[row["line"] - 1].split("\t")[:2] == [row["a"], row["b"]] for row in batch.to_pylist()
        )
    assert tally.read == len(lines)


def test_limits(saved, monkeypatch):
    monkeypatch.setattr(limits, "FREELY_EXPANDED_BYTES", 1000)
    with pytest.raises(KbreadError, match="times its size"):
        read_text(saved(bz2.compress(b"a\n" * 200_000)))
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 1000)
    with pytest.raises(KbreadError, match="longer than the limit"):
        read_text(saved("a" * 2000))
    with pytest.raises(KbreadError, match="nested deeper"):
        check_xml(saved("<a>" * 300))
    with pytest.raises(KbreadError, match="expands too far"):
        check_xml(saved(f'<!DOCTYPE a [<!ENTITY b "{"x" * 100}"><!ENTITY c "{"&b;" * 20}">]><a>&c;</a>'))
    with pytest.raises(ValueError, match="nested deeper"):
        parse_json("[" * 300 + "]" * 300)


def test_output_is_written_whole_or_not_at_all(saved, tmp_path):
    path = saved("old")
    with pytest.raises(RuntimeError), atomic_output(path) as draft:
        draft.write_text("half")
        raise RuntimeError
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
