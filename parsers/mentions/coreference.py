"""Resolve surnames, acronyms, pronouns and "the company" to a full mention or to the title.

The rules prefer precision: a pronoun refers to the subject of a recent sentence or to the topic of
the document, and is left alone when neither suits it.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ...kb.values import name_key
from ..text.lexicon import Tag, Trait
from ..text.tokens import next_marked
from .batch import Batch
from .knowledge import Knowledge
from .spans import Kind, Spans

_PERSONAL, _NEUTRAL = "he him his she her", "it its"
_BODIES = "company firm corporation business organization organisation institution group"
_COMPANY_FORMS = "inc inc. corp corp. corporation co co. company ltd ltd. limited llc plc gmbh ag s.a. group"
_NAME_PARTICLES = "van von de der den del della di da du la le bin ibn al el y - jr. sr."
_MEMORY = 3  # sentences for which a subject outranks the topic
_FAMOUS = 3  # beliefs; such a name stands for itself, even beside a longer one that ends in it


@dataclass(slots=True)
class _Name:
    mention: int
    first: int
    end: int
    sentence: int
    personal: bool  # it could be a person's
    nouns: frozenset[int] = frozenset()  # stems that describe it: "Acme is a Dutch bank"


def resolve(
    batch: Batch, spans: Spans, group: np.ndarray, knowledge: Knowledge
) -> tuple[Spans, np.ndarray, np.ndarray, np.ndarray]:
    """Append the pronouns that can be resolved. Return the spans, full mentions, groups and name keys."""
    resolver = _Resolver(batch, spans, group, knowledge)
    found = [
        pronoun
        for document, names in resolver.names_by_document()
        for pronoun in resolver.resolve(document, names)
    ]
    first, end, referent = np.array(found, np.int64).reshape(-1, 3).T
    count, no = len(first), np.zeros(len(first), bool)
    extended = Spans(
        np.append(spans.first, first),
        np.append(spans.end, end),
        np.append(spans.key, np.full(count, -1)),
        np.append(spans.is_variant, no),
        np.append(spans.given, no),
        np.append(spans.kind, np.full(count, Kind.PRONOUN)),
        spans.values,
    )
    full = np.append(resolver.full, resolver.full[referent])
    return extended, full, np.append(group, len(group) + np.arange(count)), resolver.key[full]


class _Resolver:
    def __init__(self, batch: Batch, spans: Spans, group: np.ndarray, knowledge: Knowledge) -> None:
        self._batch, self._spans, self._knowledge = batch, spans, knowledge
        self._tokens = tokens = batch.tokens
        self.full, self.key = np.arange(len(group)), spans.key.copy()
        self._preferred = np.flatnonzero(
            (group == self.full) & (spans.kind == Kind.NAME) & tokens.capital[spans.first]
        )
        self._entities = knowledge.entities(spans.key, batch.fold_of(spans.first)).tolist()
        self._personal_pronoun = tokens.among(_PERSONAL) & ~tokens.has(Trait.ACRONYM)
        self._body, self._company_form = tokens.among(_BODIES), tokens.among(_COMPANY_FORMS)
        self._noun = tokens.tagged(Tag.NOUN, Tag.NOUN_OR_VERB) & ~tokens.capital
        self._governed = np.roll(tokens.tagged(Tag.PREPOSITION), 1)
        self._governed |= np.roll(self._governed & tokens.among("the"), 1)
        verb = tokens.tagged(Tag.AUXILIARY, Tag.PAST, Tag.VERB) & ~tokens.capital
        self._next_verb = next_marked(verb & (tokens.bracket_depth == 0) | (tokens.tag == Tag.EDGE))
        self._defines = tokens.among("is was are were") & np.roll(tokens.among("a an the"), -1)
        self._phrase_end = next_marked(tokens.tagged(Tag.PREPOSITION, Tag.RELATIVE, Tag.STOP, Tag.EDGE))
        self._anaphors = self._find_anaphors()

    def _find_anaphors(self) -> np.ndarray:
        tokens, spans = self._tokens, self._spans
        # "It is said that" and "it seems" refer to nothing.
        empty = tokens.among("it") & (
            np.roll(tokens.among("seems appears"), -1) | np.roll(tokens.among("that to"), -3)
        )
        pronoun = self._personal_pronoun | tokens.among(_NEUTRAL) & ~tokens.has(Trait.ACRONYM) & ~empty
        modified = np.roll(
            self._noun & ~tokens.has(Trait.ENDS_IN_S) | tokens.capital | tokens.among("of"), -2
        )
        marks = pronoun | tokens.among("the") & np.roll(self._noun, -1) & ~modified
        for first, end in zip(
            spans.first[self._preferred].tolist(), spans.end[self._preferred].tolist(), strict=True
        ):
            marks[first:end] = False
        return np.flatnonzero(marks)

    def names_by_document(self) -> Iterator[tuple[int, list[_Name]]]:
        tokens, chosen = self._tokens, self._preferred
        first, end = self._spans.first[chosen], self._spans.end[chosen]
        impersonal = ~(tokens.capital | tokens.among(_NAME_PARTICLES)) | self._company_form | self._body
        impersonal |= tokens.has(Trait.ACRONYM) & ~tokens.has(Trait.ABBREVIATION) | (
            tokens.tag == Tag.DETERMINER
        )
        impersonal_before = np.append(0, np.cumsum(impersonal))
        personal = (impersonal_before[end] == impersonal_before[first]) & (end - first <= 6)
        personal &= ~tokens.among('the a an in at " “')[first - 1]
        columns = (chosen, first, end, tokens.sentence[first], personal)
        names = map(_Name, *(column.tolist() for column in columns))
        documents = tokens.sentence_documents.tolist()
        return (
            (document, list(own)) for document, own in groupby(names, lambda name: documents[name.sentence])
        )

    def resolve(self, document: int, names: list[_Name]) -> list[tuple[int, int, int]]:
        """Resolve a document's short forms in place, and return its pronouns' spans and referents."""
        self._follow_links(document, names)
        self._resolve_short_forms(document, names)
        last_sentence = self._tokens.sentence_documents.searchsorted(document, "right") - 1
        low, high = self._anaphors.searchsorted([names[0].first, self._tokens.sentence_ends[last_sentence]])
        return self._resolve_anaphors(names, self._anaphors[low:high]) if low < high else []

    def _follow_links(self, document: int, names: list[_Name]) -> None:
        """A link names the page that it points to, and a title is also known by its aliases."""
        own, lookup = self._batch.documents[document], self._knowledge.names.key_of
        targets = {anchor.start + self._batch.text_starts[document]: anchor.target for anchor in own.anchors}
        for name in names if own.title or targets else ():
            if self._batch.in_title[name.sentence]:
                keys = [lookup(own.title or ""), self.key[name.mention], *map(lookup, own.aliases)]
            else:
                target = (
                    targets.get(self._tokens.start[name.first], "") if self._spans.given[name.mention] else ""
                )
                keys = [lookup(target), self.key[name.mention]]
            self.key[name.mention] = next((key for key in keys if key >= 0), -1)

    def _resolve_short_forms(self, document: int, names: list[_Name]) -> None:
        tokens, options = self._tokens, defaultdict(list)
        for name in names:
            for form in self._short_forms(name):
                options[form].append(name)
        aliases = self._batch.documents[document].aliases
        alias_keys = set(map(name_key, aliases)) if self._batch.in_title[names[0].sentence] else ()
        texts = [tokens.phrase(name.first, name.end).replace(".", "") for name in names]
        # In "Guccio Gucci founded Gucci" the short form is something else, and stays so in the document.
        namesakes = {
            text
            for name, text in zip(names, texts, strict=True)
            for other in options.get(text, ())
            if other.sentence == name.sentence
            and other.personal
            and not text.isupper()
            and Tag.POSSESSIVE not in (tokens.tag[name.end], tokens.tag[other.end])
        }
        for name, text in zip(names, texts, strict=True):
            if alias_keys and name_key(text) in alias_keys:
                self.full[name.mention] = names[0].mention
            elif (
                text in options
                and not tokens.capital[name.end]
                and (best := self._full_form(name, options[text]))
            ):
                is_title = self._batch.in_title[best.sentence]
                if is_title or text.isupper() or not (text in namesakes or self._stands_alone(name, best)):
                    self.full[name.mention] = self.full[best.mention]
                    name.personal = best.personal

    def _full_form(self, name: _Name, options: list[_Name]) -> _Name | None:
        """Prefer the title, then the latest before the short form, then one later in its sentence."""
        if self._batch.in_title[options[0].sentence]:
            return options[0]
        earlier = [other for other in options if other.first < name.first]
        return earlier[-1] if earlier else options[0] if options[0].sentence == name.sentence else None

    def _short_forms(self, name: _Name) -> Iterator[str]:
        tokens = self._tokens
        if name.end - name.first < 2:
            return
        words = [tokens.vocabulary[word] for word in tokens.word[name.first : name.end].tolist()]
        if name.personal and words[-2] != "-":
            yield words[-1]
        if self._company_form[name.end - 1]:
            yield tokens.phrase(name.first, name.end - 1).rstrip(", ").replace(".", "")
        initials = "".join(word[0] for word in words if word[0].isupper() and word != "The")
        if len(initials) > 1:
            yield initials

    def _stands_alone(self, short: _Name, full: _Name) -> bool:
        """Say whether a short form is a stored thing of its own, such as London beside Jack London."""
        own, other = self._entities[short.mention], self._entities[full.mention]
        if own < 0 or own == other or self._tokens.traits[short.first - 1] & Trait.TITLE.value:
            return False
        return other >= 0 or self._knowledge.degree(own) >= _FAMOUS

    def _resolve_anaphors(self, names: list[_Name], anaphors: np.ndarray) -> list[tuple[int, int, int]]:
        tokens, subjects = self._tokens, self._subjects(names)
        if not subjects:
            return []
        topic = subjects[0]
        if self._batch.in_title[topic.sentence]:
            # An article about a person says "he" or "she" more often than "it".
            pronouns = anaphors[tokens.tag[anaphors] == Tag.PRONOUN]
            topic.personal = self._personal_pronoun[pronouns].sum() * 2 > len(pronouns)
            topic.nouns = subjects[1].nouns if len(subjects) > 1 else topic.nouns
        for subject in subjects:
            if self.full[subject.mention] == topic.mention or self._same_words(subject, topic):
                subject.personal = topic.personal
        found, recent, waiting = [], [], subjects[::-1]
        for token in anaphors.tolist():
            sentence = tokens.sentence[token]
            while waiting and waiting[-1].end <= token:
                recent.append(waiting.pop())
            options = [name for name in recent[: -_MEMORY - 2 : -1] if sentence - name.sentence <= _MEMORY]
            options += [topic] if topic.end <= token else []
            if name := next((name for name in options if self._suits(token, name)), None):
                found.append((token, token + 1 + (tokens.tag[token] == Tag.DETERMINER), name.mention))
                name.sentence = max(name.sentence, sentence)
        return found

    def _same_words(self, one: _Name, other: _Name) -> bool:
        return self._tokens.phrase(one.first, one.end) == self._tokens.phrase(other.first, other.end)

    def _suits(self, token: int, name: _Name) -> bool:
        if self._tokens.tag[token] == Tag.DETERMINER:
            return self._tokens.stem[token + 1] in name.nouns or (self._body[token + 1] and not name.personal)
        if self._personal_pronoun[token]:
            return name.personal
        return not name.personal or name.end - name.first == 1

    def _subjects(self, names: list[_Name]) -> list[_Name]:
        """Return each sentence's first name that no preposition governs, if it comes before the verb."""
        tokens, subjects = self._tokens, []
        for sentence, own in groupby(names, lambda name: name.sentence):
            verb = self._next_verb[tokens.sentence_firsts[sentence]]
            free = [name for name in own if name.first < verb and not self._governed[name.first]]
            free = [name for name in free if tokens.bracket_depth[name.first] == 0]
            # In "German chemist Otto Hahn", the subject is the last name of the opening phrase.
            while len(free) > 1 and (tokens.tag[free[0].end : free[1].first] > Tag.ADVERB).all():
                free.pop(0)
            if free:
                subjects.append(free[0])
                if self._defines[verb]:
                    phrase = slice(verb + 2, self._phrase_end[verb + 2])
                    free[0].nouns = frozenset(tokens.stem[phrase][self._noun[phrase]].tolist())
        return subjects
