"""Let "French" stand for France, and "USA" for the country under whatever name the store holds it."""

from functools import cache

import numpy as np
import pyarrow as pa

from ..text.lexicon import Tag
from ..text.word_classes import countries
from .batch import Batch
from .names import Gazetteer, StoreNames
from .spans import Spans

_OF_LANGUAGE = "language languages word words name term translation version speaker speakers speaking dialect"
_NOT_OF_IT = "non anti pro"  # "non-Austrian"


def names_country(batch: Batch, first: np.ndarray, end: np.ndarray) -> np.ndarray:
    return _gazetteer().lookup(batch.span_keys(first, end)) >= 0


def link_countries(batch: Batch, spans: Spans, store: StoreNames) -> dict[int, str]:
    """Set the keys of such spans in place, and return the usual name of each one's country."""
    tokens, end = batch.tokens, spans.end
    is_adjective = batch.classes.is_nationality[end - 1]
    before_noun = (tokens.tag[end] > Tag.ADVERB) & (tokens.tag[end] != Tag.PAST) | tokens.among("- and")[end]
    before_noun &= ~tokens.among(_OF_LANGUAGE)[end + (tokens.tag[end] == Tag.DASH)]
    before_noun &= ~(tokens.among("-")[spans.first - 1] & tokens.among(_NOT_OF_IT)[spans.first - 2])
    could_be = np.where(is_adjective, before_noun, (spans.key < 0) | spans.is_variant)
    form = _gazetteer().lookup(batch.span_keys(spans.first, end))
    every_country, found = list(countries().values()), {}
    for mention in np.flatnonzero(could_be & tokens.capital[spans.first] & (form >= 0)).tolist():
        names = every_country[form[mention]]
        key = next((key for key in map(store.key_of, names) if key >= 0), -1)
        if key >= 0 or is_adjective[mention]:
            found[mention] = names[0]
            spans.key[mention] = key if key >= 0 else spans.key[mention]
    return found


@cache
def _gazetteer() -> Gazetteer:
    return Gazetteer(pa.array(list(countries()), pa.string()))
