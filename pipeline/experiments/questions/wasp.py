"""The file formats of WASP's corpora, and of their translations."""

import io
import tarfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree import ElementTree

from ....kb.errors import KbreadError
from ....kb.files import check_xml, open_binary, open_utf8, read_lines, read_text
from ....parsers.hybrid import MeaningTree, Production, read_productions
from ....parsers.hybrid.inventory import Pair
from ....parsers.hybrid.notation import read_production
from ....parsers.pairs import split_words

_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]"}


def read_xml_corpus(path: Path) -> dict[int, Pair]:
    """English sentences by id. The meaning is the example's parse, since its text has extra names in it."""
    check_xml(path)
    with open_utf8(path) as stream:
        examples = ElementTree.parse(stream).iter("example")
        return {
            int(example.attrib["id"]): (
                _words(example.findtext("nl[@lang='en']", "")),
                _meaning([node.text or "" for node in example.iter("node")], path),
            )
            for example in examples
        }


def read_text_corpus(path: Path) -> dict[int, Pair]:
    """Records of `id:`, `nl:`, `mrl:` and `productions:`, with empty lines between them."""
    records = [record.strip().split("\n") for record in read_text(path).split("\n\n") if record.strip()]
    return {
        int(lines[0].removeprefix("id:")): (_words(lines[1].removeprefix("nl:")), _meaning(lines[4:], path))
        for lines in records
    }


def read_folds(path: Path) -> list[tuple[list[int], list[int]]]:
    """The training and test ids of each fold of the first run."""
    with open_binary(path) as stream, tarfile.open(fileobj=io.BytesIO(stream.read())) as archive:
        files = {
            tuple(member.name.split("/")[-2:]): [int(number) for number in content.read().split()]
            for member in archive
            if "/run-0/" in member.name and (content := archive.extractfile(member))
        }
    folds = sorted({fold for fold, _ in files})
    return [
        (max((ids for (f, _), ids in files.items() if f == fold), key=len), files[fold, "test"])
        for fold in folds
    ]


def read_commuting(path: Path) -> dict[Production, int]:
    """The productions whose children may be reordered, each with the first child that may move."""
    return dict(_commuting(path))


def _commuting(path: Path) -> Iterator[tuple[Production, int]]:
    for _, line in read_lines(path):
        if "reorder-args" in line:
            yield read_production(line), int(line.split()[-1])


def _words(sentence: str) -> list[str]:
    return split_words(" " + " ".join(_BRACKETS.get(word, word) for word in sentence.split()))


def _meaning(lines: Sequence[str], path: Path) -> MeaningTree:
    try:
        return read_productions(lines)
    except ValueError as error:
        raise KbreadError(
            f"an example is damaged: {error}", file=path, cure="Fetch the file again."
        ) from None
