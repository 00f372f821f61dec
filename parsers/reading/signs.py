"""What English says of a reading before anything is learned: do the relation's own words link the two?"""

import numpy as np

from ...kb.packing import pack
from ..clauses.links import Links
from ..clauses.structure import FROM_PREPOSITION
from ..learning.lookup import is_among
from ..mentions.batch import Batch
from ..mentions.capitals import head_words
from ..mentions.typer import TypedMentions
from ..phrases.chunks import IS, OBJECT, SUBJECT
from ..phrases.graph import step_code
from ..text.lexicon import describe
from .cues import KINDRED, OWN, cues_of
from .relations import LearnedRelation

# The log odds that each sign adds, whatever the relation. They are rounded from fits to labelled dev text.
USUAL_WEIGHTS = {
    "bias": -2.2,
    "own word": 5.0,  # on the path
    "kindred word": 4.5,
    "label unsaid": -1.5,  # "film" is only one word of "film art direction"
    "right way": 0.0,
    "wrong way": -5.0,  # "B owns A" for "A owns B"
    "both oblique": -1.3,  # "born in Bath in 1815" does not link Bath to 1815
    "own preposition": 0.7,
    "other words": -0.7,
    "cue and other words": -0.7,
    "names passed": -1.2,
    "apart": -1.3,
    "distance": -0.5,
    "word between": 1.8,  # but off the path
    "word nearby": 0.5,
    "word in object": 3.0,  # "Yale University" for "educated at"
    "object and cue": -2.2,
    "word in subject": -1.2,
    "oblique subject": -1.0,
    "subject beside verb": -2.0,  # Bath won nothing in "won the cup in Bath"
    "backwards": -0.3,
    "kind named": 0.5,  # "the galaxy M31", where the role asks for a galaxy
    "open role": -0.5,  # nothing is known of the kind that it asks for
}

_IS = step_code(IS, to_governor=True)
_NATIONALITY = describe("nationality").stem


def name_heads(batch: Batch, mentions: TypedMentions) -> tuple[np.ndarray, np.ndarray]:
    """Return the stem and the noun class of each mention's head word. A value has 0 for both."""
    spans, full = mentions.spans, mentions.full
    head = head_words(batch.tokens, spans.first[full], spans.end[full])
    is_name = ~spans.is_value
    stem = np.where(batch.classes.is_nationality[head], _NATIONALITY, batch.tokens.stem[head])
    return stem * is_name, batch.classes.noun_class[head] * is_name


def english_logits(signs: np.ndarray) -> np.ndarray:
    return (signs * np.array(list(USUAL_WEIGHTS.values()))).sum(axis=1)


def describe_signs(
    batch: Batch,
    mentions: TypedMentions,
    links: Links,
    relations: tuple[LearnedRelation, ...],
    pair: np.ndarray,
    label: np.ndarray,
) -> np.ndarray:
    """Return a row for each reading, and a column for each of `USUAL_WEIGHTS`."""
    signs = _of_words(batch, mentions, links, relations, pair, label)
    signs |= _of_names(batch, mentions, links, relations, pair, label)
    signs["object and cue"] = signs["word in object"] & (signs["own word"] | signs["kindred word"])
    signs["bias"] = np.ones(len(pair))
    return np.column_stack([signs[name] for name in USUAL_WEIGHTS]).astype(np.float32)


def path_cues(
    batch: Batch, mentions: TypedMentions, links: Links, relations: tuple[LearnedRelation, ...]
) -> np.ndarray:
    """Mark the relations that have a cue on each pair's path: (pairs, relations)."""
    cues, paths = cues_of(relations), links.paths
    inner = paths.tokens[:, :-1] * (paths.steps[:, 1:] != 0)
    marks = np.zeros((len(links), len(relations)), bool)
    for form in _cue_rows(batch, mentions, links, relations):
        for row in form[inner.T]:
            pair = np.flatnonzero(row >= 0)
            marks[pair] |= cues.strengths[row[pair]] != 0
    return marks


def _cue_rows(
    batch: Batch, mentions: TypedMentions, links: Links, relations: tuple[LearnedRelation, ...]
) -> np.ndarray:
    """Return (3, tokens): the rows among the cues of each word's stem, root and class."""
    forms = np.stack([mentions.graph.stem, mentions.graph.root, batch.classes.noun_class])
    return cues_of(relations).lookup(forms * ~_in_names(batch, links))


def _in_names(batch: Batch, links: Links) -> np.ndarray:
    return links.skeleton.is_name & ~batch.classes.is_person


def _of_words(
    batch: Batch,
    mentions: TypedMentions,
    links: Links,
    relations: tuple[LearnedRelation, ...],
    pair: np.ndarray,
    label: np.ndarray,
) -> dict[str, np.ndarray]:
    tokens, cues, relation, each = batch.tokens, cues_of(relations), label // 2, np.arange(len(pair))
    paths, rows = (
        links.paths_from_subject(mentions, pair, label % 2),
        _cue_rows(batch, mentions, links, relations),
    )
    arriving, leaving, lengths = paths.steps[:, :-1], paths.steps[:, 1:], paths.lengths
    inner = paths.tokens[:, :-1] * (leaving != 0)
    on_path = cues(relation[:, None], *rows[:, inner])
    place = np.abs(on_path).argmax(axis=1)
    cue = on_path[each, place]
    ranks = _rank(arriving[each, place]), _rank(paths.back_steps[each, place + 1])
    way = cue * (ranks[0] - ranks[1]) * cues.directions[relation] * _could_turn(mentions, links, pair, label)
    is_name = _in_names(batch, links)[inner] | tokens.among("he she it they")[inner]
    # A noun that stands beside a name only describes it.
    is_other = (leaving != 0) & ~is_name & (on_path == 0) & (arriving != _IS) & (leaving != _IS)
    others = is_other.sum(axis=1).clip(max=2)
    form, token = np.nonzero(rows >= 0)
    found, owner = np.divmod(np.flatnonzero(cues.strengths[rows[form, token]] != 0), len(relations))
    places = np.sort(pack(owner, token[found]))

    def has_cue(first: np.ndarray, end: np.ndarray) -> np.ndarray:
        return (cue == 0) & (
            places.searchsorted(pack(relation, end)) > places.searchsorted(pack(relation, first))
        )

    sentence = tokens.sentence[links.start[pair]]
    said = np.zeros((len(tokens.sentence_firsts), len(relations)), np.uint8)
    np.bitwise_or.at(said, tokens.sentence[token], cues.label_words[rows[form, token]])
    unsaid = np.bitwise_count(cues.whole_labels[relation] & ~said[sentence, relation])
    is_oblique = is_among(paths.steps[:, 0], FROM_PREPOSITION)
    return {
        "own word": np.abs(cue) == OWN,
        "kindred word": np.abs(cue) == KINDRED,
        "label unsaid": unsaid.clip(max=3) * (cue != 0),
        "right way": (-way).clip(0, 1),
        "wrong way": way.clip(0, 1),
        "both oblique": (cue != 0) & (np.minimum(*ranks) == 2),
        "own preposition": cues(relation, cues.lookup(paths.steps[each, lengths - 1])) != 0,
        "other words": others,
        "cue and other words": others * (cue != 0),
        "names passed": is_name.sum(axis=1).clip(max=2),
        "apart": lengths == 0,
        "distance": np.log1p(links.high[pair] - links.low[pair]),
        "word between": has_cue(links.start[pair], links.end[pair]),
        "word nearby": has_cue(tokens.sentence_firsts[sentence], tokens.sentence_ends[sentence]),
        "oblique subject": (cue == 0) & is_oblique,
        "subject beside verb": (cue != 0) & is_oblique & links.skeleton.is_verb[paths.tokens[:, 0]],
        "backwards": (cue == 0) & (label % 2 == 1),
    }


def _rank(steps_up: np.ndarray) -> np.ndarray:
    """Of two dependents of a word, the first party is the subject, or else the object."""
    subject, object_ = (step_code(label, to_governor=True) for label in (SUBJECT, OBJECT))
    return np.select([(steps_up == subject) | (steps_up == _IS), steps_up == object_], [0, 1], 2)


def _could_turn(mentions: TypedMentions, links: Links, pair: np.ndarray, label: np.ndarray) -> np.ndarray:
    """The order of the two matters only as far as their kinds would allow the other."""
    fit, (subject, object_), role = mentions.typing.fit, links.arguments(pair, label % 2), label // 2 * 2
    as_given, turned = (
        fit[subject, role] * fit[object_, role + 1],
        fit[object_, role] * fit[subject, role + 1],
    )
    is_value = mentions.spans.is_value[object_]
    return (turned / (as_given + 1e-6)).clip(max=1) * ~is_value


def _of_names(
    batch: Batch,
    mentions: TypedMentions,
    links: Links,
    relations: tuple[LearnedRelation, ...],
    pair: np.ndarray,
    label: np.ndarray,
) -> dict[str, np.ndarray]:
    cues, relation, kinds = cues_of(relations), label // 2, mentions.typing.of
    sides, heads = np.column_stack(links.arguments(pair, label % 2)), np.stack(name_heads(batch, mentions))
    has_cue = cues(relation[:, None], *cues.lookup(heads)[:, sides]) != 0
    noun = cues.kind_nouns[relation]
    is_named = (heads[0, sides] == noun) | (batch.tokens.stem[mentions.description][sides] == noun)
    is_open = kinds.takes_others.reshape(-1, 2)[relation] if kinds.are_english else 0
    return {
        "word in object": has_cue[:, 1],
        "word in subject": has_cue[:, 0] & ~has_cue[:, 1],
        "kind named": is_named.sum(axis=1),
        "open role": (is_open * ~is_named * (heads[0, sides] != 0)).sum(axis=1),
    }
