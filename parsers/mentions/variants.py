"""Learn other ways to name an entity, such as "German" for Germany.

A variant keeps turning up beside subjects that are related to the entity, where its name does not.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from ...kb.snapshot import Snapshot
from ...kb.values import name_key
from ..text.lexicon import Tag
from .batch import Batch
from .names import Gazetteer, StoreNames, key_hashes, store_names

_LONGEST = 3  # tokens
_MOST_BELIEFS = 30  # a subject with more is related to too much to reveal anything
_SENTENCES_PER_SUBJECT = 1
# A variant is in this share of the sentences that lack its entity's name, and this much rarer elsewhere.
_LEAST_SHARE, _LEAST_CONTRAST = 0.04, 6

Role = tuple[int, int]  # a relation and its object


class Variants:
    def __init__(self, names: dict[str, str]) -> None:
        """`names` maps the key of each variant to the key of the entity's name."""
        self.names = names
        self.gazetteer = Gazetteer(pa.array(list(names), pa.string()))
        self._targets = np.append(key_hashes(pa.array(list(names.values()), pa.string())), 0)

    def keys_for(self, hashes: np.ndarray, store: StoreNames) -> np.ndarray:
        """Return the position among the store's name keys of the name that each span stands for, or -1."""
        return store.entities.lookup(self._targets[self.gazetteer.lookup(hashes)])


def learn_variants(batches: Sequence[Batch], snapshot: Snapshot) -> Variants:
    sentences = [sentence for batch in batches for sentence in _sentences(batch, snapshot)]
    phrases: list[set[str]] = []
    with_relation, with_role, unnamed = defaultdict(set), defaultdict(set), defaultdict(set)
    seen: Counter[int] = Counter()
    for words, subjects, named in sentences:
        subjects = [subject for subject in subjects if seen[subject] < _SENTENCES_PER_SUBJECT]
        seen.update(subjects)
        for subject in subjects:
            beliefs = snapshot.beliefs_about(subject)
            for _, relation, object_ in beliefs.tolist() if len(beliefs) <= _MOST_BELIEFS else ():
                with_relation[relation].add(len(phrases))
                with_role[relation, object_].add(len(phrases))
                if object_ < snapshot.entity_count and object_ not in named:
                    unnamed[relation, object_].add(len(phrases))
        if subjects:
            phrases.append(words)
    holding = defaultdict(set)
    for number, words in enumerate(phrases):
        for phrase in words:
            holding[phrase].add(number)
    found = []
    for (relation, entity), unexplained in unnamed.items():
        name, related, comparable = (
            snapshot.entity_name(entity),
            with_role[relation, entity],
            with_relation[relation],
        )
        counts = Counter(phrase for number in unexplained for phrase in phrases[number])
        plausible = []
        for phrase, count in counts.items():
            if count >= 2:
                precision = len(holding[phrase] & related) / (len(holding[phrase] & comparable) + 0.5)
                # Where nearly every subject has this object, any common word would seem precise.
                elsewhere = len(holding[phrase] - related) / (len(phrases) - len(related) + 1)
                share = count / len(unexplained)
                telling = share >= max(_LEAST_SHARE, _LEAST_CONTRAST * elsewhere)
                if telling and _is_plausible(
                    phrase, name, count, share, precision, len(related) / len(comparable)
                ):
                    plausible.append(
                        (-count * precision * (1 + _resembles(phrase, name)), -len(phrase), phrase)
                    )
        # Each variant must explain sentences that the better ones do not.
        for score, _, phrase in sorted(plausible):
            if len(explained := holding[phrase] & unexplained) >= max(2, counts[phrase] / 2):
                unexplained -= explained
                found.append((score, name_key(phrase), name_key(name)))
    return Variants(
        {key: name for _, key, name in sorted(found, reverse=True) if not snapshot.entities_named(key)}
    )


def _is_plausible(
    phrase: str, name: str, count: int, share: float, precision: float, base_rate: float
) -> bool:
    # One word is too little of a long proper name: "Best" is no award for the best director.
    too_little = name[:1].isupper() and len(name.split()) > 2 * len(phrase.split())
    if _resembles(phrase, name) and not too_little:
        return precision >= 0.5
    # "Dutch" shares no letters with the Netherlands, but nor does any word that merely goes with it.
    proper = (phrase.istitle() or phrase.isupper()) and not name.islower()
    return proper and count >= 5 and share >= 0.25 and precision >= max(0.7, min(0.9, 1.5 * base_rate))


def _resembles(phrase: str, name: str) -> bool:
    """Say whether each word of the phrase begins as a word of the name does."""
    words, least = name_key(name).split(), 4 if phrase.islower() and " " not in phrase else 3

    def alike(one: str, other: str) -> bool:
        letters = max(least, min(len(one), len(other)) - 3)
        return len(one) >= letters and one[:letters] == other[:letters]

    return all(any(alike(part, word) for word in words) for part in name_key(phrase).split())


def _sentences(batch: Batch, snapshot: Snapshot) -> Iterator[tuple[set[str], list[int], set[int]]]:
    """Yield a sentence's phrases outside known names, the entities with proper names, and all entities."""
    tokens = batch.tokens
    found = store_names(snapshot).entities.find(tokens, batch.span_keys)
    subjects, named = defaultdict(list), defaultdict(set)
    free = (tokens.tag > Tag.ADVERB) & (tokens.tag != Tag.NUMBER)
    for first, end, key in zip(*(column.tolist() for column in found), strict=True):
        sentence, bearers = int(tokens.sentence[first]), snapshot.bearers.get(key)
        named[sentence].update(bearers)
        if tokens.capital[first]:
            subjects[sentence] += bearers
            free[first:end] = False
    for sentence, entities in subjects.items():
        phrases = set()
        for first in range(tokens.sentence_firsts[sentence], tokens.sentence_ends[sentence]):
            for end in range(first + 1, first + 1 + _LONGEST):
                if not free[end - 1]:
                    break
                phrases.add(tokens.phrase(first, end))
        yield phrases, entities, named[sentence]
