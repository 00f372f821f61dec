"""Cut a stream of documents into lists of about the same amount of text."""

from collections.abc import Iterable, Iterator

from ...parsers.interface import Document


def batches(documents: Iterable[Document], characters: int) -> Iterator[list[Document]]:
    batch, size = [], 0
    for document in documents:
        batch.append(document)
        size += len(document.text) + 1
        if size >= characters:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
