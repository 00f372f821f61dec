"""Resolve surnames, acronyms, pronouns and "the company" to a full mention or to the title.

The rules prefer precision: a pronoun is left alone when no name of its kind and gender is near.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...kb.values import name_key
from ..phrases.chunks import IS, OBJECT, OWNER, SUBJECT
from ..phrases.graph import PhraseGraph, step_code
from ..text.lexicon import Tag, Trait
from ..text.tokens import within
from ..text.word_classes import Gender, Group
from .batch import Batch
from .capitals import looks_personal
from .knowledge import Knowledge
from .spans import Kind, Spans

_BODIES = "company firm corporation business organization organisation institution group"
_COMPANY_FORMS = "inc inc. corp corp. corporation co co. company ltd ltd. limited llc plc gmbh ag s.a. group"
_MEMORY = 3  # sentences for which a name can be referred to, unless it is the topic
_FAMOUS = 3  # beliefs; such a name stands for itself, even beside a longer one that ends in it
_PARTNER_REACH = 7  # tokens, as in "his 26-year-old wife"
_PERSON, _UNSURE, _THING = 1, 0, -1
# The chance that a pronoun is resolved rightly: with no rival in sight, and with one.
_UNRIVALLED, _RIVALLED = 0.93, 0.65
_FAINT = 0.18  # the salience of a name that is too far back to be sure of


class References(NamedTuple):
    """An item for each span, pronouns included."""

    spans: Spans
    full: np.ndarray
    key: np.ndarray
    certainty: np.ndarray
    is_person: np.ndarray


@dataclass(slots=True, eq=False)
class _Referent:
    """What all the mentions of one name in a document say of it."""

    mention: int
    personhood: int = 0  # votes: above 0 it is a person, below 0 it is not
    gender: int = Gender.UNKNOWN
    nouns: set[int] = field(default_factory=set)  # stems that describe it: "Acme is a Dutch bank"
    is_organisation: bool = False


@dataclass(slots=True, eq=False)
class _Name:
    mention: int
    first: int
    end: int
    sentence: int
    personhood: int
    gender: int
    is_subject: bool
    is_in_passing: bool  # a modifier, or in brackets
    noun: int  # the stem of the noun that describes it, or of its last word
    is_organisation: bool
    text: str  # without full stops
    referent: _Referent = field(init=False)


def resolve(
    batch: Batch, spans: Spans, preferred: np.ndarray, graph: PhraseGraph, knowledge: Knowledge
) -> References:
    """Append the pronouns that can be resolved to the spans."""
    resolver = _Resolver(batch, spans, preferred, graph, knowledge)
    found = [
        pronoun
        for document, names in resolver.names_by_document()
        for pronoun in resolver.resolve(document, names)
    ]
    first, end, referent = np.array([pronoun[:3] for pronoun in found], np.int64).reshape(-1, 3).T
    full = np.append(resolver.full, referent)
    certainty = np.append(np.ones(len(spans.first)), [pronoun[3] for pronoun in found])
    return References(
        spans.with_pronouns(first, end), full, resolver.key[full], certainty, resolver.is_person[full]
    )


class _Resolver:
    def __init__(
        self, batch: Batch, spans: Spans, preferred: np.ndarray, graph: PhraseGraph, knowledge: Knowledge
    ) -> None:
        self._batch, self._spans, self._graph, self._knowledge = batch, spans, graph, knowledge
        self._tokens = tokens = batch.tokens
        self.full, self.key = np.arange(len(preferred)), spans.key.copy()
        self.is_person = np.zeros(len(preferred), bool)
        capitalised = tokens.capital[spans.first] | tokens.capital[spans.end - 1]
        self._named = np.flatnonzero(preferred & (spans.kind == Kind.NAME) & capitalised)
        self._entities = knowledge.entities(spans.key, batch.fold_of(spans.first)).tolist()
        pronoun = ~tokens.has(Trait.ACRONYM)
        self._gender = np.select(
            [tokens.among("he him his") & pronoun, tokens.among("she her") & pronoun],
            [Gender.MAN, Gender.WOMAN],
        )
        self._is_object_form = tokens.among("him") | tokens.among("her") & (
            np.roll(tokens.tag, -1) < Tag.ADVERB
        )
        self._body, self._company_form = tokens.among(_BODIES), tokens.among(_COMPANY_FORMS)
        self._is_subject = self._subjects()
        self._anaphors = self._find_anaphors()
        # Lists are quicker than arrays to read one item at a time.
        self._tags, self._is_title = tokens.tag.tolist(), batch.classes.is_person.tolist()
        self._in_title = batch.in_title.tolist()

    def _subjects(self) -> np.ndarray:
        """Mark the tokens that are the subjects of verbs, passive ones too."""
        every = np.arange(len(self._tokens))
        active = self._graph.neighbour(every, step_code(SUBJECT, to_governor=True))
        passive = self._graph.neighbour(every, step_code(OBJECT, to_governor=True))
        return (active > every) | (passive > every)

    def _find_anaphors(self) -> np.ndarray:
        tokens, spans = self._tokens, self._spans
        # "It is said that" and "it seems" refer to nothing.
        empty = tokens.among("it") & (
            np.roll(tokens.among("seems appears"), -1) | np.roll(tokens.among("that to"), -3)
        )
        pronoun = (self._gender > 0) | tokens.among("it its") & ~tokens.has(Trait.ACRONYM) & ~empty
        noun = tokens.tagged(Tag.NOUN, Tag.NOUN_OR_VERB) & ~tokens.capital
        modified = np.roll(noun & ~tokens.has(Trait.ENDS_IN_S) | tokens.capital | tokens.among("of"), -2)
        described = np.roll(
            self._graph.neighbour(np.arange(len(tokens)), step_code(IS, to_governor=True)) > 0, -1
        )
        marks = pronoun | tokens.among("the") & np.roll(noun, -1) & ~modified & ~described
        in_name = within(spans.first[self._named] - 1, spans.end[self._named], len(tokens))[:-1]
        return np.flatnonzero(marks & ~in_name)

    def names_by_document(self) -> Iterator[tuple[int, list[_Name]]]:
        tokens, classes, graph, chosen = self._tokens, self._batch.classes, self._graph, self._named
        first, end = self._spans.first[chosen], self._spans.end[chosen]
        head = end - 1
        description = graph.neighbour(head, step_code(IS, to_governor=True))
        description[tokens.capital[description] & ~classes.is_person[description]] = 0
        is_person = looks_personal(tokens, classes, first, end) | classes.is_person[description]
        is_person |= tokens.among("who whom")[end + (tokens.tag[end] == Tag.COMMA)]
        common_before = np.append(0, np.cumsum((tokens.tag != Tag.UNKNOWN) & ~tokens.has(Trait.PROPER)))
        is_thing = (common_before[end] - common_before[first] == end - first) & (end - first > 1)
        is_thing |= (classes.group[head] > Group.PERSON) | (classes.group[first] > Group.PERSON)
        is_thing |= (classes.group[description] > Group.PERSON) | classes.is_nationality[head]
        is_thing |= tokens.has(Trait.ACRONYM)[first] & ~tokens.has(Trait.ABBREVIATION)[first]
        is_thing |= tokens.among("its")[end + 1] & self._is_subject[head]  # "Ferrari has its seat in ..."
        modifies = graph.modifies(head)
        owns = graph.neighbour(head, step_code(OWNER, to_governor=True)) > 0
        is_thing |= tokens.among('the in at " “')[first - 1] & ~modifies & ~owns | tokens.among("the")[first]
        gender = np.where(classes.is_person[description], classes.gender[description], Gender.UNKNOWN)
        for clue in (first - 1, first):  # a title, a given name
            gender = np.where((gender == Gender.UNKNOWN) & tokens.capital[clue], classes.gender[clue], gender)
        personhood = np.select([is_person, is_thing], [_PERSON, _THING], _UNSURE)
        columns = (chosen, first, end, tokens.sentence[first], personhood, gender)
        is_organisation = (classes.group[description] == Group.ORGANISATION) | (
            classes.group[head] == Group.ORGANISATION
        )
        more = (
            self._is_subject[head],
            modifies | (tokens.bracket_depth[first] > 0),
            tokens.stem[np.where(description > 0, description, head)],
            is_organisation,
        )
        bounds = zip(tokens.start[first].tolist(), tokens.end[head].tolist(), strict=True)
        texts = [tokens.text[start:stop].replace(".", "") for start, stop in bounds]
        names = map(_Name, *(column.tolist() for column in (*columns, *more)), texts)
        documents = tokens.sentence_documents.tolist()
        for document, in_document in groupby(names, lambda name: documents[name.sentence]):
            yield document, list(in_document)

    def resolve(self, document: int, names: list[_Name]) -> list[tuple[int, int, int, float]]:
        """Resolve short forms in place. Return each pronoun's span, referent and certainty."""
        last_sentence = self._tokens.sentence_documents.searchsorted(document, "right") - 1
        low, high = self._anaphors.searchsorted([names[0].first, self._tokens.sentence_ends[last_sentence]])
        anaphors = self._anaphors[low:high]
        self._follow_links(document, names)
        self._gather_referents(names)
        if self._in_title[names[0].sentence]:
            self._judge_topic(names[0].referent, anaphors)
        self._resolve_short_forms(document, names)
        found = list(self._resolve_anaphors(names, anaphors))
        self.is_person[[name.mention for name in names if name.referent.personhood > 0]] = True
        return found

    def _follow_links(self, document: int, names: list[_Name]) -> None:
        """A link names the page that it points to, and a title is also known by its aliases."""
        page, lookup = self._batch.documents[document], self._knowledge.names.key_of
        targets = {anchor.start + self._batch.text_starts[document]: anchor.target for anchor in page.anchors}
        for name in names if page.title or targets else ():
            if self._in_title[name.sentence]:
                keys = [lookup(page.title or ""), self.key[name.mention], *map(lookup, page.aliases)]
            elif self._spans.given[name.mention]:
                keys = [lookup(targets.get(self._tokens.start[name.first], "")), self.key[name.mention]]
            else:
                continue
            self.key[name.mention] = next((key for key in keys if key >= 0), -1)

    def _gather_referents(self, names: list[_Name]) -> None:
        referents: dict[str, _Referent] = {}
        for name in names:
            if name.text not in referents:
                referents[name.text] = _Referent(name.mention)
            referent = name.referent = referents[name.text]
            referent.personhood += name.personhood
            referent.gender = referent.gender or name.gender
            referent.is_organisation |= name.is_organisation
            referent.nouns.add(name.noun)

    def _judge_topic(self, topic: _Referent, anaphors: np.ndarray) -> None:
        """An article about a person says "he" or "she" more often than "it"."""
        pronouns = Counter(self._gender[anaphors[self._tokens.tag[anaphors] == Tag.PRONOUN]].tolist())
        gender = Gender.WOMAN if pronouns[Gender.WOMAN] > pronouns[Gender.MAN] else Gender.MAN
        if pronouns[gender] > 3 + pronouns[Gender.UNKNOWN] and topic.personhood >= _THING:
            topic.personhood, topic.gender = max(topic.personhood, _PERSON), topic.gender or gender

    def _resolve_short_forms(self, document: int, names: list[_Name]) -> None:
        options = defaultdict(list)
        for name in names:
            for form in self._short_forms(name) if name.end - name.first > 1 else ():
                options[form].append(name)
        has_title = self._in_title[names[0].sentence]
        aliases = set(map(name_key, self._batch.documents[document].aliases)) if has_title else ()
        # In "Guccio Gucci founded Gucci" the short form is something else, and stays so in the document.
        namesakes = {
            name.text
            for name in names
            for other in options.get(name.text, ())
            if other.sentence == name.sentence
            and not name.text.isupper()
            and Tag.POSSESSIVE not in (self._tags[name.end], self._tags[other.end])
        }
        for name in names:
            is_titled = name.end - name.first == 2 and self._is_title[name.first]
            form = name.text.rpartition(" ")[2] if is_titled else name.text  # "President Lincoln"
            if (aliases and name_key(name.text) in aliases) or self._spells_out_title(name, names[0]):
                best = names[0]
            elif not (best := self._full_form(name, options[form]) if form in options else None) or (
                not (self._in_title[best.sentence] or name.text.isupper())
                and (name.text in namesakes or self._stands_alone(name, best))
            ):
                continue
            best.referent.nouns.add(name.noun)
            self.full[name.mention], name.referent = self.full[best.mention], best.referent

    def _spells_out_title(self, name: _Name, title: _Name) -> bool:
        """An article on Ada Quill opens with "Ada Mary Quill"."""
        if (
            name.sentence > title.sentence + 2
            or not self._in_title[title.sentence]
            or name.personhood == _THING
        ):
            return False
        words, title_words = name.text.split(), title.text.split()
        return (
            len(title_words) > 1
            and words[-1] == title_words[-1]
            and title_words[0][:3] in name.text
            and len(words) > len(title_words)
        )

    def _full_form(self, name: _Name, options: list[_Name]) -> _Name | None:
        """Prefer the title, then the latest before the short form, then one later in its sentence."""
        options = [
            other
            for other in options
            if other.text != name.text
            and not (name.personhood == _THING and other.referent.personhood > 0)
            and {name.gender, other.referent.gender}
            != {Gender.MAN, Gender.WOMAN}  # Lady Quill is not Tom Quill
        ]
        if not options:
            return None
        earlier = [other for other in options if other.first < name.first]
        if not earlier:
            return options[0] if options[0].sentence == name.sentence else None
        return earlier[0] if self._in_title[earlier[0].sentence] else earlier[-1]

    def _short_forms(self, name: _Name) -> Iterator[str]:
        tokens, classes = self._tokens, self._batch.classes
        if name.end - name.first == 2 and classes.is_proper_adjective[name.first]:
            return
        words = [tokens.vocabulary[word] for word in tokens.word[name.first : name.end].tolist()]
        if name.referent.personhood >= _UNSURE and not self._is_title[name.first]:
            surname = words[-2] if words[-1].rstrip(".") in ("Jr", "Sr") else words[-1]
            if words[-2] not in ("-", "of", "in", "the") and len(surname) > 2:
                yield surname
            if classes.is_given_name[name.first] or words[1] in ("of", "the"):
                yield words[0]
        elif len(words) <= 3 and words[-1].endswith("s") and classes.group[name.end - 1] == Group.NONE:
            yield words[-1]  # the Detroit Tigers
        if self._company_form[name.end - 1]:
            yield tokens.phrase(name.first, name.end - 1).rstrip(", ").replace(".", "")
        initials = "".join(word[0] for word in words if word[0].isupper() and word != "The")
        if len(initials) > 1 and name.referent.personhood <= _UNSURE:
            yield initials

    def _stands_alone(self, short: _Name, full: _Name) -> bool:
        """Say whether a short form is a stored thing of its own, such as London beside Jack London."""
        entity, other = self._entities[short.mention], self._entities[full.mention]
        if entity < 0 or entity == other or short.personhood == _PERSON:
            return False
        if full.referent.personhood > 0 and (short.is_subject or self._tags[short.end] == Tag.POSSESSIVE):
            return False
        return other >= 0 or self._knowledge.degree(entity) >= _FAMOUS

    def _resolve_anaphors(
        self, names: list[_Name], anaphors: np.ndarray
    ) -> Iterator[tuple[int, int, int, float]]:
        tokens, waiting = self._tokens, names[::-1]
        topic = waiting.pop().referent if self._in_title[names[0].sentence] else None
        recent: list[tuple[int, bool, _Referent]] = []  # sentence, whether it was a subject there, referent
        name = None
        described = set().union(*(name.referent.nouns for name in names))
        columns = anaphors, tokens.sentence[anaphors], tokens.stem[anaphors + 1], self._body[anaphors + 1]
        for token, sentence, noun, is_body in zip(*(column.tolist() for column in columns), strict=True):
            is_description = self._tags[token] == Tag.DETERMINER
            if is_description and not (is_body or noun in described):
                continue
            while waiting and waiting[-1].end <= token:
                name = waiting.pop()
                if not name.is_in_passing:
                    recent.append((name.sentence, name.is_subject, name.referent))
            recent = [item for item in recent if sentence - item[0] <= _MEMORY]
            salience: dict[_Referent, float] = defaultdict(float)
            suits, is_object_form = self._test_for(token), self._is_object_form[token]
            for place, is_subject, referent in recent:
                if suits(referent, is_subject) and not (is_object_form and is_subject and place == sentence):
                    salience[referent] += (1.0 if is_subject else 0.3) * 0.4 ** (sentence - place)
            if topic and suits(topic, True):
                salience[topic] += 0.2
            if name and self._is_partner(name, token) and suits(name.referent, True):
                salience = {name.referent: 1.0}
            if not salience:
                continue
            (referent, best), *rivals = sorted(salience.items(), key=lambda item: -item[1])
            is_doubtful = (rivals and rivals[0][1] > best / 3) or best < _FAINT
            certainty = _RIVALLED if is_doubtful else _UNRIVALLED
            if not is_doubtful:  # who has been called "she" is not "he" later
                referent.gender = referent.gender or int(self._gender[token])
            yield token, token + 1 + is_description, self.full[referent.mention], certainty
            recent.append((sentence, bool(self._is_subject[token + is_description]), referent))

    def _is_partner(self, name: _Name, token: int) -> bool:
        """Say whether a pronoun stands as in "the son of Tom Quill and his wife"."""
        between = self._tags[name.end : token]
        if between[:1] == [Tag.OPEN] and Tag.CLOSE in between:
            del between[: between.index(Tag.CLOSE) + 1]
        return (
            between in ([Tag.AND], [Tag.COMMA, Tag.AND])
            and Group.KIN in self._batch.classes.group[token + 1 : token + _PARTNER_REACH]
        )

    def _test_for(self, token: int) -> Callable[[_Referent, bool], bool]:
        """Return a test of whether an anaphor can mean a referent, given whether that was a subject."""
        if self._body[token + 1] and self._tags[token] == Tag.DETERMINER:
            return lambda thing, is_subject: (
                thing.is_organisation or (is_subject and thing.personhood <= _UNSURE)
            )
        if self._tags[token] == Tag.DETERMINER:
            noun = int(self._tokens.stem[token + 1])
            return lambda thing, _: noun in thing.nouns
        if gender := int(self._gender[token]):
            genders = (gender, Gender.UNKNOWN)
            return lambda who, is_subject: who.gender in genders and who.personhood + is_subject > _UNSURE
        return lambda thing, is_subject: is_subject and thing.personhood <= _UNSURE
