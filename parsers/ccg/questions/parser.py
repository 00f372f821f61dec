"""Parse a whole question into one logical form. No word is dropped unless it is known to be descriptive."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ....kb.errors import KbreadError
from ....kb.snapshot import Snapshot
from ...interface import Document, Tree
from ...mentions.batch import Batch
from ...mentions.knowledge import Knowledge
from ...reading.relations import LearnedRelation
from ...text import Tokens
from ...text.lexicon import TAG_NAMES, Tag
from ...text.negation import NEGATIONS
from ..core.categories import parse_category
from ..core.chart import ANY_SPAN, MOST_LEAVES, Search, parse
from ..core.derivations import Derivation, derivation, term, tree, words
from ..core.forms import ANSWER, Form
from ..core.leaves import END, FIRST, POS, STEM, Entry, entry_row, place_rows, span_rows
from ..core.meanings import mention
from ..core.rules import CcgGrammar
from ..core.types import Types
from ..weak.lexicon import NOUN, POSSESSOR, RULE_REACH
from ..weak.model import CcgModel
from ..weak.reading import TEMPLATES
from .lexicon import OWNER_UNSAID, RAISING, THING, QuestionLexicon, Sense
from .names import Name, new_names, stored_names

LONGEST_QUESTION = 30  # tokens

_BEAM, _MOST_RELATIONS, _FORMS_COMPARED = 60, 6, 60
_SENSES = 40  # of one word
_PERCEPTRON_WEIGHT = 3.0  # against the lexicon's log probabilities
_WEAK, _CLOSE = -4.0, 3.0  # a reading that rests on so weak a sense must beat every other by this much
_HIDDEN_RELATION = -1.0
_UNNAMED = -3.0  # for each thing in a form that is neither named nor asked for
_IDLE = "a an the is are was were be been do does did has have had also all"
_REQUESTS = "list show name find give tell me"
_LINKING = "who what which that and"
_SKIP_LINKING, _SKIP_DESCRIPTIVE = -2.0, -7.0


class ParsedQuestion(NamedTuple):
    form: Form
    tree: Tree
    referents: dict[str, tuple[str, ...]]  # for each name in the form, the ids or the value that it can mean
    ignored: tuple[str, ...]  # words for which the ontology has no predicate


class _Leaf(NamedTuple):
    first: int
    end: int
    sense: Sense
    name: Name | None = None


class QuestionParser:
    def __init__(self, model: CcgModel, snapshot: Snapshot) -> None:
        self._model, self._knowledge, self._ontology = model, Knowledge(snapshot), snapshot.ontology
        relations = {relation.id: relation for relation in model.scorer.relations}
        for stored in self._ontology.relations:
            relations.setdefault(stored.id, LearnedRelation(stored.id, 0, [stored.datatype], ()))
        self._types = Types(snapshot, list(relations.values()))
        self._lexicon = QuestionLexicon(model.scorer.lexicon.lexemes, self._ontology)
        self._weights = model.scorer.weights * np.float32(_PERCEPTRON_WEIGHT)

    def label(self, predicate: str) -> str:
        ontology = self._ontology
        named = next(one for one in (*ontology.relations, *ontology.categories) if one.id == predicate)
        return "_".join(named.label.split())

    def parse(self, question: str, *, allow_new_names: bool = False) -> ParsedQuestion:
        text = " ".join(question.split())
        batch = Batch([Document("", text)], self._model.front.spacy_model if allow_new_names else None)
        tokens = batch.tokens
        if not 0 < (tokens.tag != Tag.EDGE).sum() <= LONGEST_QUESTION:
            raise KbreadError(f"a question must have from 1 to {LONGEST_QUESTION} words and signs")
        names = list(stored_names(batch, self._knowledge, self._types))
        if allow_new_names:
            names += new_names(batch, self._knowledge, self._types, self._model.front)
        leaves, skips = self._leaves(tokens, names), self._skips(tokens)
        if best := self._best(tokens, leaves, skips):
            form, derived = best
            used = [leaves[word.leaf] for word in words(derived)]
            referents = {leaf.sense.meaning.name: leaf.name.referents for leaf in used if leaf.name}
            vague = [leaf for leaf in used if leaf.sense == THING or self._is_loose(tokens, leaf)]
            dropped = (skips == _SKIP_DESCRIPTIVE) | np.isin(
                np.arange(len(skips)), [leaf.first for leaf in vague]
            )
            ignored = _uncovered(tokens, [leaf for leaf in used if leaf not in vague], dropped)
            return ParsedQuestion(form, tree(derived), referents, ignored)
        unlearned = (skips == -np.inf) | (skips == _SKIP_DESCRIPTIVE) & ~np.isin(
            tokens.stem, list(self._lexicon.descriptive)
        )
        if unknown := _uncovered(tokens, [leaf for leaf in leaves if leaf.sense != THING], unlearned):
            cause = f"the parser does not know {', '.join(map(repr, unknown))}"
            raise KbreadError(
                cause, cure="Use the store's names, and words from the ontology or the training text."
            )
        raise KbreadError(
            "the parser knows every word, but they make no query that fits the ontology's types",
            cure="Ask for things, as in 'company founded by NAME' or 'who founded NAME?'.",
        )

    def _is_loose(self, tokens: Tokens, leaf: _Leaf) -> bool:
        """Say whether a noun was read as a category that it does not name, as "singer" is as a person."""
        is_category = leaf.sense.meaning.predicate in self._ontology.category_numbers
        return is_category and tokens.stem[leaf.first] not in self._lexicon.categories

    def _leaves(self, tokens: Tokens, names: list[Name]) -> list[_Leaf]:
        senses, stems = self._lexicon.senses, tokens.stem.tolist()
        leaves = [
            _Leaf(first, end, sense)
            for first in range(len(stems))
            for end in range(first + 1, min(first + self._lexicon.longest, len(stems)) + 1)
            for sense in sorted(senses.get(tuple(stems[first:end]), ()), key=lambda sense: -sense.bonus)[
                :_SENSES
            ]
        ]
        for name in names:
            sense = Sense(NOUN, mention(tokens.phrase(name.first, name.end)), name.bonus)
            leaves.append(_Leaf(name.first, name.end, sense, name))
        # An unknown noun with an owner is a relation, and leaving that out would ask something else.
        owned = np.roll(tokens.among("of"), -1) | np.roll(tokens.tag == Tag.POSSESSIVE, 1)
        plain = tokens.tagged(Tag.NOUN, Tag.NOUN_OR_VERB) & (~tokens.capital | tokens.opens_sentence) & ~owned
        plain &= ~np.isin(tokens.stem, list(self._lexicon.categories))
        leaves += [_Leaf(first, first + 1, THING) for first in np.flatnonzero(plain).tolist()]
        nouns = {leaf.first for leaf in leaves if leaf.sense.category.startswith("N{0}")}
        rules = [(first, RAISING) for first in sorted(nouns)]
        rules += [(first, OWNER_UNSAID) for first in sorted(nouns) if stems[first] in self._lexicon.roles]
        owners = np.isin(tokens.stem, list(self._lexicon.categories)) | np.roll(
            tokens.tag == Tag.POSSESSIVE, -1
        )
        rules += [(first, Sense(POSSESSOR)) for first in np.flatnonzero(owners).tolist()]
        hidden = [sense._replace(bonus=sense.bonus + _HIDDEN_RELATION) for sense in senses.get((), ())]
        hidden = sorted(hidden, key=lambda sense: -sense.bonus)[: 2 * _SENSES]
        rules += [(first, rule) for first in sorted({name.first for name in names}) for rule in hidden]
        return (leaves + [_Leaf(first, first, rule) for first, rule in rules])[:MOST_LEAVES]

    def _skips(self, tokens: Tokens) -> np.ndarray:
        opening = tokens.count_in_sentence(~tokens.among(_REQUESTS)) == 0
        # "In which city": the wh-word's category has the preposition already.
        opening |= (
            (tokens.tag == Tag.PREPOSITION) & tokens.opens_sentence & np.roll(tokens.among("which what"), -1)
        )
        idle = (tokens.tag <= Tag.POSSESSIVE) & (tokens.tag != Tag.SYMBOL) | tokens.among(_IDLE) | opening
        descriptive = _descriptive(tokens, self._lexicon)
        return np.select(
            [idle, tokens.among(_LINKING), descriptive], [0, _SKIP_LINKING, _SKIP_DESCRIPTIVE], -np.inf
        )

    def _best(self, tokens: Tokens, leaves: list[_Leaf], skips: np.ndarray) -> tuple[Form, Derivation] | None:
        if not leaves:
            return None
        grammar = CcgGrammar((parse_category(leaf.sense.category) for leaf in leaves), ["N"], composing=True)
        rows = self._rows(tokens, leaves, grammar)
        search = Search(grammar.tables, TEMPLATES, self._types.fits, _BEAM, _MOST_RELATIONS)
        bonuses = np.array([leaf.sense.bonus for leaf in leaves], float)
        chart = parse(search, self._weights, rows, bonuses, skips, ANY_SPAN, False)
        texts = [tokens.phrase(first, end) if first < end else "" for first, end, *_ in leaves]
        readings: list[tuple[float, Form, Derivation]] = []
        for root, score in zip(chart.roots, chart.scores, strict=True):
            if len(readings) == _FORMS_COMPARED or (readings and score <= readings[0][0] - _CLOSE):
                break
            derived = derivation(chart, root, grammar, lambda n: (texts[n], leaves[n].sense.meaning))
            names = {word.text: name for word in words(derived) if (name := leaves[word.leaf].name)}
            form = Form.of(term(derived))
            hidden = {word.meaning.predicate for word in words(derived) if not word.text}
            if (score := score + self._plausibility(form, names, hidden)) > -np.inf:
                readings = sorted([*readings, (score, form, derived)], key=lambda reading: -reading[0])
        if not readings:
            return None
        best, form, derived = readings[0]
        if any(word.meaning.is_relation and leaves[word.leaf].sense.bonus < _WEAK for word in words(derived)):
            for score, other, _ in readings:
                if score > best - _CLOSE and not other.equivalent(form, self._ontology):
                    shown = " or ".join(rival.show(self.label) for rival in (form, other))
                    raise KbreadError(
                        f"the question could mean {shown}", cure="Say it in more telling words."
                    )
        return form, derived

    def _rows(self, tokens: Tokens, leaves: list[_Leaf], grammar: CcgGrammar) -> np.ndarray:
        taken, spans = np.zeros(len(tokens), bool), []
        for leaf in sorted((leaf for leaf in leaves if leaf.name), key=lambda leaf: -leaf.sense.bonus):
            if leaf.sense.bonus >= 0 and not taken[leaf.first : leaf.end].any():
                taken[leaf.first : leaf.end] = True
                spans.append(leaf[:2])
        places, types = place_rows(tokens, *np.array(spans, np.int64).reshape(-1, 2).T), self._types
        first, end = np.array([leaf[:2] for leaf in leaves]).T
        rows = span_rows(places, first, np.maximum(end, first + 1))
        rows[:, FIRST], rows[:, END] = first, end
        rows[first == end, STEM] = 0
        for row, (first, end, (category, meaning, _, answers), name) in zip(rows, leaves, strict=True):
            type_ = name.type if name else types.of_value(*answers) if answers else types.of_word(meaning)
            reach = RULE_REACH if first == end and meaning.is_relation else 0
            row += entry_row(
                Entry(parse_category(category), meaning), grammar, types.relation_numbers, type_, 0, reach
            )
            if name:
                row[POS] = len(TAG_NAMES)  # a class of its own, as mentions had in training
        return rows

    def _plausibility(self, form: Form, names: dict[str, Name], hidden: set[str]) -> float:
        """Score how the names suit their roles. Return -inf for a form that is ill-typed or asks nothing.

        A `hidden` relation, which no word states, must have a name as an argument.
        """
        total, types = 0.0, self._types
        for literals in form.alternatives:
            roles, kinds = defaultdict(list), defaultdict(list)
            for predicate, variables, name in literals:
                if len(variables) == 2:
                    for side, variable in enumerate(variables):
                        roles[variable].append(2 * types.relation_numbers[predicate] + side)
                elif not name:
                    kinds[variables[0]].append(types.of_category(self._ontology.category_numbers[predicate]))
            named = {literal.variables[0]: names[literal.name] for literal in literals if literal.name}
            loops = any(len(set(literal.variables)) < len(literal.variables) for literal in literals)
            if loops or ANSWER in named or not (roles.get(ANSWER) or kinds.get(ANSWER)):
                return -np.inf
            if not set(named) <= set(roles) or len(named) < sum(bool(literal.name) for literal in literals):
                return -np.inf
            of_names = {literal.predicate for literal in literals if set(literal.variables) & set(named)}
            if hidden & set(types.relation_numbers) - of_names:
                return -np.inf
            total += _UNNAMED * len(set(roles) - set(named) - {ANSWER})
            for variable, filled in roles.items():
                name = named.get(variable)
                rows = [name.type] if name else [*kinds[variable], *map(types.of_role, filled)]
                if not types.fits[np.ix_(rows, filled)].all():
                    return -np.inf
                if name:
                    total += float(name.roles[filled].sum())
        return total / len(form.alternatives)


def _descriptive(tokens: Tokens, lexicon: QuestionLexicon) -> np.ndarray:
    """Mark the English words that modify another or are listed with one. A phrase's only head is not."""
    english = (tokens.tag >= Tag.ADVERB) & (tokens.tag < Tag.UNKNOWN) & ~tokens.among(NEGATIONS)
    known = english & ~tokens.tagged(Tag.VERB) | np.isin(tokens.stem, list(lexicon.descriptive))
    known &= ~tokens.among(NEGATIONS) & (~tokens.capital | tokens.opens_sentence)
    known &= ~np.isin(tokens.stem, list(lexicon.roles))
    verbal, joining = tokens.tagged(Tag.PAST, Tag.GERUND), tokens.tagged(Tag.AND, Tag.COMMA, Tag.DASH)
    before_word = np.roll(tokens.tag >= Tag.ADVERB, -1) & ~(
        verbal & np.roll(tokens.capital, -1) & ~tokens.opens_sentence
    )
    listed = np.roll(joining, -1) | np.roll(joining, 1) | np.roll(tokens.tag >= Tag.ADJECTIVE, 1)
    return known & (before_word | listed & ~verbal)


def _uncovered(tokens: Tokens, leaves: list[_Leaf], marked: np.ndarray) -> tuple[str, ...]:
    """Return the marked words that none of the leaves covers."""
    marked = marked.copy()
    for leaf in leaves:
        marked[leaf.first : leaf.end] = False
    return tuple(dict.fromkeys(tokens.phrase(token, token + 1) for token in np.flatnonzero(marked).tolist()))
