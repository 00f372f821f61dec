"""Attach each chunk of a sentence to what it depends on, from left to right.

Different ways to say one thing get the same arcs. In "Ada founded Acme", "Acme was founded by Ada" and
"Ada, who founded Acme", Ada is the subject of "founded" and Acme its object. Each item of a list takes the
role of the first, and a name takes the role of a noun that it stands beside.
"""

from dataclasses import dataclass, field

from ..text.word_classes import Group, countries
from .chunks import EXAMPLE, IS, OBJECT, OWNER, SUBJECT, Arcs, Chunk, Nature, Part, VerbForm

BESIDE, BRACKETED, FROM, UNTIL = "beside", "bracketed", "range from", "range until"

# Nouns that take a date as a verb does: "until Ada's death in 1901".
HAPPENINGS = """birth death assassination murder execution marriage retirement founding foundation formation
    creation establishment opening closure dissolution"""

_HAPPENINGS = frozenset(HAPPENINGS.split())
_INTRANSITIVE = frozenset(
    """died moved lived grew went came arrived returned worked served studied graduated settled emigrated
    immigrated fled travelled traveled resided retired resigned remained stayed appeared occurred began rose
    fell ran stood fought played starred taught enrolled enlisted competed participated succeeded spoke wrote
    said stated argued agreed continued tried decided became collaborated merged relocated sailed""".split()  # noqa: SIM905
)
_ALWAYS_PASSIVE = frozenset(["born", "based", "located", "known", "headquartered", "situated", "written"])
_NAMING = frozenset(["called", "named", "titled", "entitled", "dubbed", "nicknamed", "termed"])
_BECOMING = frozenset(["become", "becomes", "became", "becoming", "remain", "remains", "remained"])
_OF_PEOPLE = frozenset(["who", "whom", "born", "married"])
_KEEPING_SUBJECT = frozenset(["while", "whilst", "although", "though"])
_LONGEST_ADDRESS = 3  # names, as in "Austin, Texas, United States"; more are a list


@dataclass(slots=True, eq=False)
class _OpenClause:
    subject: Chunk | None = None
    verb: Chunk | None = None  # the latest, finite or not
    finite_verb: Chunk | None = None
    object: Chunk | None = None
    is_relative: bool = False
    fronted: list[tuple[Chunk, str]] = field(default_factory=list)  # phrases that wait for the verb
    participles: list[Chunk] = field(default_factory=list)  # verbs that wait for the subject


def attach(chunks: list[Chunk], arcs: Arcs, lists: dict[int, int]) -> None:
    """Append a sentence's arcs to `arcs`, and note in `lists` the first item of each list item's list."""
    _Attacher(chunks, None).run()
    nouns = [chunk for chunk in chunks if chunk.fellows]
    for noun in nouns:
        roles = noun.roles
        if noun.is_plural and not noun.nature:  # "his sons, Ben and Tom"
            roles = roles + [
                (item, IS) for governor, label in roles if label == IS for item in governor.fellows
            ]
        for governor, label in dict.fromkeys(roles) if len(roles) > 1 else roles:
            arcs.append((noun.token, governor.token, label))
        if len(noun.fellows) > 1:
            lists[noun.token] = noun.fellows[0].token
            for item in noun.fellows[1:] if noun.description and noun.is_plural else ():  # "sons Ben and Tom"
                if item.token > noun.token and not item.description:
                    arcs.append((noun.description, item.token, IS))
    for noun in nouns:
        noun.fellows.clear()  # with no cycle left, the chunks are freed at once


class _Attacher:
    def __init__(self, chunks: list[Chunk], anchor: Chunk | None) -> None:
        """`anchor` is the phrase before a parenthesis, if these chunks are the inside of one."""
        self._chunks, self._anchor = chunks, anchor
        self._clauses = [_OpenClause()]
        self._noun: Chunk | None = None  # the latest noun phrase
        self._bare_noun: Chunk | None = None  # the latest that no preposition governs, since the latest verb
        self._bare_noun_follows = Part.END
        self._seen: list[Chunk] = [chunks[-1]] * 4  # the chunks so far, without parentheses

    @property
    def _clause(self) -> _OpenClause:
        return self._clauses[-1]

    def run(self) -> None:
        place = 0
        while (part := (chunk := self._chunks[place]).part) != Part.END:
            if part == Part.NOUN:
                chunk.fellows.append(chunk)
                self._attach_noun(chunk, place)
                self._noun = chunk
            elif part == Part.VERB:
                self._attach_verb(chunk, place)
                self._bare_noun = None
            elif part == Part.RELATIVE:
                self._open_relative(chunk, place)
            elif part == Part.BREAK:
                self._clauses.append(_OpenClause())
            elif part == Part.OPEN:
                place = self._attach_parenthesis(place)
                continue
            self._seen.append(chunk)
            place += 1

    def _attach_parenthesis(self, opening: int) -> int:
        """Return the place after it."""
        closing = self._closing(opening)
        before = self._seen[-1]
        anchor = (
            self._noun if before.part == Part.NOUN and before.nature != Nature.DATE else self._clause.subject
        )
        _Attacher(self._chunks[opening + 1 : closing] + self._chunks[-2:], anchor).run()
        return closing + (self._chunks[closing].part == Part.CLOSE)

    def _closing(self, opening: int) -> int:
        """Return the place of the first closing bracket. One that is nested ends the outer one too."""
        return next(
            place
            for place in range(opening + 1, len(self._chunks))
            if self._chunks[place].part in (Part.CLOSE, Part.END)
        )

    # Noun phrases

    def _attach_noun(self, noun: Chunk, place: int) -> None:
        before = self._seen[-1]
        if before.part == Part.PREPOSITION:
            if before.word in ("after", "before", "as", "since", "until") and self._is_subject(place):
                self._clauses.append(_OpenClause(noun))
            else:
                self._attach_after_preposition(noun, before.word, place)
            return
        clause, self._bare_noun, self._bare_noun_follows = self._clause, noun, before.part
        if before.word == "whose" and self._noun:
            self._antecedent("who").roles.append((noun, OWNER))
        if self._anchor and self._attach_to_anchor(noun, self._anchor, place):
            return
        if before.part == Part.VERB:
            self._attach_object(noun, before)
        elif clause.subject is None and not self._goes_on_with_fronted_phrase(noun, place):
            self._set_subject(noun)
        elif before.part == Part.COMMA and self._opens_main_clause(noun, place):
            if clause.finite_verb:
                self._clauses.append(_OpenClause())
            elif clause.subject and not clause.verb and noun.is_name and _can_describe(clause.subject):
                clause.subject.roles.append((noun, IS))  # "A subsidiary of Acme, Zorbex makes oars"
            self._set_subject(noun)
        elif before.part in (Part.COMMA, Part.AND, Part.DASH, Part.COLON) and self._noun:
            self._attach_after_separator(noun, self._noun, place)
        elif before.part == Part.NOUN and clause.verb:
            noun.roles.append((clause.verb, "second object"))

    def _attach_to_anchor(self, noun: Chunk, anchor: Chunk, place: int) -> bool:
        """Attach what opens a parenthesis: "(1902–1971)", "(France)", "(a painter)"."""
        before = self._seen[-1]
        if noun.nature == Nature.DATE and before.part == Part.DASH:
            noun.roles.append((anchor, UNTIL))
        elif before.part not in (Part.END, Part.BREAK, Part.COLON) or self._is_subject(place):
            return False
        elif noun.nature == Nature.DATE and any(chunk.part == Part.DASH for chunk in self._chunks[place:]):
            noun.roles.append((anchor, FROM))
        else:
            describes = noun.nature == Nature.COMMON and noun.group != Group.NONE and anchor.is_name
            noun.roles.append((anchor, IS if describes else BRACKETED))
        self._clause.subject = anchor
        return True

    def _set_subject(self, noun: Chunk) -> None:
        clause = self._clause
        clause.subject, clause.verb, clause.object = noun, None, None
        noun.roles += [(verb, _subject_label(verb)) for verb in clause.participles]
        clause.participles = []
        for phrase, preposition in clause.fronted:
            if preposition == "as" and _can_describe(phrase):  # "As head of Acme, Ada left"
                phrase.roles.append((noun, IS))

    def _opens_main_clause(self, noun: Chunk, place: int) -> bool:
        """A description would end with a comma, as in "Ada, a poet, left". Some leave it out after a name."""
        lacks_comma = noun.is_name and self._seen[-2] is self._clause.subject and not self._clause.verb
        return self._is_subject(place) and not lacks_comma

    def _goes_on_with_fronted_phrase(self, noun: Chunk, place: int) -> bool:
        """Tell "In Austin, Texas, Ada ..." and "In Bath and Rome, ..." from "In Austin, Ada ..."."""
        if self._seen[-2].part != Part.NOUN or self._is_subject(place):
            return False
        if self._seen[-1].part == Part.AND:
            return True
        is_place = noun.nature == Nature.NAME and self._seen[-2].is_name
        return (
            is_place
            and self._chunks[place + 1].part == Part.COMMA
            and self._chunks[place + 2].part == Part.NOUN
        )

    def _attach_object(self, noun: Chunk, verb: Chunk) -> None:
        clause = self._clause
        is_office = (
            noun.nature == Nature.COMMON and noun.is_person and (verb.is_passive or verb.word in _BECOMING)
        )
        subjects = self._subjects_of(verb)
        if (verb.is_copula or is_office) and subjects:
            noun.roles += [(subject, IS) for subject in subjects]
        elif (
            verb.word in _NAMING and verb.is_passive and subjects and noun.is_name and not subjects[0].nature
        ):
            self._stand_in(noun, subjects[0])
        else:
            noun.roles.append((verb, "complement" if verb.is_passive else OBJECT))
        clause.object = noun

    def _attach_after_preposition(self, noun: Chunk, preposition: str, place: int) -> None:
        clause, passed = self._clause, 2
        verb = clause.verb
        while self._seen[-passed].part == Part.PREPOSITION:  # "out of"
            passed += 1
        before = self._seen[-passed]
        if preposition == EXAMPLE and self._noun:
            plural = next((c for c in self._chain(self._noun) if c.is_plural and not c.nature), self._noun)
            noun.roles.append((plural, EXAMPLE))
        elif noun.nature == Nature.DATE and self._dates_what_follows(before, place):
            clause.fronted.append((noun, preposition))
        elif before.part == Part.NOUN and (preposition == "of" or self._is_gapped(noun)):
            noun.roles.append((before, preposition))
        elif verb and preposition == "by" and verb.is_passive and before.part != Part.COMMA:
            noun.roles.append((verb, SUBJECT))
        elif verb and preposition == "as" and noun.nature == Nature.COMMON and noun.is_person:
            object_ = clause.object
            is_appointed = object_ is not None and (object_.is_person or object_.word in ("him", "her"))
            described = [object_] if object_ and is_appointed else self._subjects_of(verb)
            noun.roles += [(one, IS) for one in described] or [(verb, preposition)]
        elif before.part == Part.NOUN and (governor := self._governing_noun(before, noun)):
            noun.roles.append((governor, preposition))
        elif verb and verb.is_copula:  # "Ash is in Kent", "Ash is a town, in Kent"
            described = [clause.object] if clause.object else self._subjects_of(verb)
            noun.roles += [(one, preposition) for one in described]
        elif verb:
            noun.roles.append((verb, preposition))
        elif clause.subject:
            noun.roles.append((clause.subject, preposition))
        else:
            clause.fronted.append((noun, preposition))

    def _dates_what_follows(self, before: Chunk, place: int) -> bool:
        """As in "... and in 1901 left", and "Two days later, on 6 May 1901, Ada left"."""
        if before.part == Part.AND:
            return self._chunks[place + 1].part == Part.VERB
        subject = self._clause.subject
        return before.part == Part.COMMA and not self._clause.verb and not (subject and subject.is_name)

    def _is_gapped(self, date: Chunk) -> bool:
        """In "Ada died in 1901, Tom in 1905" the second date is not Ada's."""
        earlier = next(
            (chunk for chunk in self._seen[-3::-1] if chunk.part not in (Part.COMMA, Part.AND)), None
        )
        return (
            self._seen[-3].part in (Part.COMMA, Part.AND)
            and earlier is not None
            and earlier.nature == date.nature == Nature.DATE
        )

    def _governing_noun(self, nearest: Chunk, noun: Chunk) -> Chunk | None:
        """Return the noun that a prepositional phrase goes with, or None if it goes with the verb."""
        chain = self._chain(nearest)
        for chunk in chain:
            is_description = chunk.nature == Nature.COMMON and any(label == IS for _, label in chunk.roles)
            is_listed_noun = chunk.nature == Nature.COMMON and chunk.group != Group.NONE
            is_dated = noun.nature == Nature.DATE and chunk.word in _HAPPENINGS and not chunk.nature
            if (
                is_description
                or is_dated
                or (is_listed_noun and chunk is nearest and noun.nature != Nature.DATE)
            ):
                return chunk
        return None if self._clause.verb or not self._clause.subject else chain[-1]

    def _attach_after_separator(self, noun: Chunk, latest: Chunk, place: int) -> None:
        separator, chain = self._seen[-1], self._chain(latest)
        if self._seen[-2].part not in (Part.NOUN, Part.COMMA):
            return
        alike = [chunk for chunk in chain if _alike(chunk, noun)]
        if not alike and latest.nature == Nature.DATE and noun.is_name and self._seen[-4].is_name:
            alike = [self._seen[-4]] * (separator.part == Part.AND)  # "Acme in 1901 and Zorbex in 1905"
        like_person = next((chunk for chunk in alike if chunk.is_person == noun.is_person), None)
        if separator.part == Part.AND and noun.description and latest.is_person and not latest.nature:
            self._stand_in(noun, latest)  # "the poet and critic Ada Quill"
        elif separator.part == Part.AND:
            self._add_to_list(noun, like_person or (alike[0] if alike else latest))
        elif separator.part == Part.COMMA and alike and self._is_listed(noun, alike[0], place):
            self._add_to_list(noun, like_person or alike[0])
        elif self._anchor and self._clause.verb and latest.nature == Nature.DATE and noun.is_name:
            noun.roles.append((self._clause.verb, "in"))  # "(born 1901, Bath)"
        elif noun.nature == Nature.COMMON and (names := [chunk for chunk in chain if chunk.is_name]):
            people = [name for name in names if name.is_person and noun.is_person]
            noun.roles.append(((people or names)[0], IS))
        elif noun.is_name and (described := self._described_by(noun, chain)):
            self._stand_in(noun, described)
        else:
            is_beside = separator.part == Part.COMMA and not noun.has_modifiers
            noun.roles.append((latest, BESIDE if is_beside else separator.part))

    @staticmethod
    def _described_by(name: Chunk, chain: list[Chunk]) -> Chunk | None:
        """Return "wife" in "his wife, Ada", and "head" in "the head of Acme, Ada Quill"."""
        common = [chunk for chunk in chain if chunk.nature == Nature.COMMON]
        if name.is_person or chain[0].nature != Nature.NAME:
            return next((noun for noun in common if noun.is_person or noun is chain[0]), None)
        return None

    def _is_listed(self, noun: Chunk, first: Chunk, place: int) -> bool:
        """Say whether a noun phrase after a comma is an item of a list."""
        if len(first.fellows) > 1 or (noun.is_person and first.is_person):
            return True
        if any(label in ("between", "among") for _, label in first.roles) and self._is_listed_country(place):
            return True
        if first is self._noun and first.is_name and noun.is_name and _is_country(first):
            return True  # an address ends with its country
        items, later = 2, self._after_phrase(place)
        while self._chunks[later].part in (Part.COMMA, Part.AND):
            is_last = Part.AND in (self._chunks[later].part, self._chunks[later + 1].part)
            later += 2 if self._chunks[later + 1].part == Part.AND else 1
            item = self._chunks[later]
            if item.part != Part.NOUN or not (_alike(item, noun) or item.is_other):
                break
            if is_last:
                return items > _LONGEST_ADDRESS or not (self._clause.verb and self._is_subject(later))
            items, later = items + 1, self._after_phrase(later)
        return items > _LONGEST_ADDRESS

    def _is_listed_country(self, place: int) -> bool:
        """As Canada is in "between Alaska, Canada, and the rest"."""
        later = self._after_phrase(place)
        parts = [chunk.part for chunk in self._chunks[later : later + 2]]
        return parts == [Part.COMMA, Part.AND] and _is_country(self._chunks[place])

    def _add_to_list(self, noun: Chunk, item: Chunk) -> None:
        if noun.is_other:  # "oaks and other trees"
            noun.roles += item.roles
            for fellow in item.fellows:
                fellow.roles.append((noun, EXAMPLE))
            return
        # What is said of the earlier item before the list goes on is its own: "Tom (born 1901) and Ada".
        noun.roles += [
            (governor, label)
            for governor, label in item.roles
            if label != OWNER and not item.token < governor.token < noun.token
        ]
        self._clause.fronted += [(noun, label) for one, label in self._clause.fronted if one is item]
        item.fellows.append(noun)
        noun.fellows = item.fellows

    def _stand_in(self, name: Chunk, noun: Chunk) -> None:
        """Let a name take the roles of the noun that describes it."""
        name.roles, noun.roles = noun.roles, [(name, IS)]
        name.group = name.group or noun.group
        if noun.fellows[0].is_person and noun.is_person:  # "the poet, critic and painter Ada Quill"
            for fellow in noun.fellows:
                if not fellow.nature and not fellow.has_determiner:
                    fellow.roles = [(name, IS)]
        for clause in self._clauses:
            if clause.subject in noun.fellows:
                clause.subject = name

    # Verbs and clauses

    def _open_relative(self, word: Chunk, place: int) -> None:
        before = self._seen[-1]
        follows_noun = before.part == Part.NOUN or (
            before.part != Part.VERB and self._seen[-2].part == Part.NOUN
        )
        clause = _OpenClause(is_relative=True)
        if self._noun and (follows_noun or before.part == Part.PREPOSITION):
            antecedent = self._antecedent(word.word)
            if self._chunks[place + 1].part == Part.VERB:
                clause.subject = antecedent
            elif before.part == Part.PREPOSITION:
                clause.fronted.append((antecedent, before.word))
            elif word.word in ("where", "which", "whom"):
                clause.fronted.append((antecedent, "in" if word.word == "where" else OBJECT))
        self._clauses.append(clause)

    def _antecedent(self, word: str) -> Chunk:
        assert self._noun
        chain = self._chain(self._noun)
        if word in _OF_PEOPLE:
            noun = next((chunk for chunk in chain if chunk.is_person), chain[0])
        else:
            noun = next(
                (chunk for chunk in chain if chunk.nature not in (Nature.DATE, Nature.NUMBER)), chain[0]
            )
        return _referent(noun)

    def _attach_verb(self, verb: Chunk, place: int) -> None:
        if verb.form == VerbForm.PAST and self._is_participle(verb, place):
            verb.is_passive = True
            self._attach_participle(verb)
        elif verb.form in (VerbForm.GERUND, VerbForm.INFINITIVE):
            self._attach_participle(verb)
        else:
            self._attach_finite_verb(verb)
        self._clause.verb, self._clause.object = verb, None

    def _is_participle(self, verb: Chunk, place: int) -> bool:
        before, following, clause = self._seen[-1], self._chunks[place + 1], self._clause
        if before.part == Part.RELATIVE or before.nature == Nature.PRONOUN:
            return False
        if verb.word in _ALWAYS_PASSIVE or (following.word == "by" and verb.word not in _INTRANSITIVE):
            return True
        if verb.word in _NAMING and (before.part != Part.NOUN or not before.nature):
            return True
        has_object = (
            following.part in (Part.NOUN, Part.RELATIVE, Part.VERB) and following.nature != Nature.DATE
        )
        if has_object or verb.word in _INTRANSITIVE:
            return False
        if before.part == Part.AND:
            return bool(clause.verb and clause.verb.is_passive)
        if clause.subject and not clause.finite_verb:  # "Acme, founded in 1901, ..."
            is_aside = before.part == Part.COMMA and self._seen[-2] is clause.subject
            return is_aside or (before is clause.subject and self._main_verb_follows(place))
        noun = self._bare_noun
        may_be_subject = noun is not None and noun is before and (noun.nature or noun.has_determiner)
        return not (may_be_subject and self._bare_noun_follows == Part.AND)

    def _main_verb_follows(self, place: int) -> bool:
        """As in "Oars made in Kent are long"."""
        place += 1
        while self._chunks[place].part == Part.PREPOSITION and self._chunks[place + 1].part == Part.NOUN:
            place += 2
        return (
            not self._seen[-1].is_name
            and self._chunks[place].part == Part.VERB
            and self._is_subject(place - 1)
        )

    def _attach_participle(self, verb: Chunk) -> None:
        before, clause = self._seen[-1], self._clause
        subjects = self._subjects_of(clause.verb) if clause.verb else []
        follows_noun = before.part == Part.NOUN or (
            before.part == Part.COMMA and self._seen[-2].part == Part.NOUN
        )
        if (
            self._noun
            and follows_noun
            and (verb.is_passive or (verb.form == VerbForm.GERUND and before is self._noun))
        ):
            # "Acme is a firm in Kent, founded in 1901" goes on about Acme, and so does a second participle.
            top = self._chain(self._noun)[-1]
            is_second = (
                clause.verb and clause.verb.is_passive and clause.verb.form == VerbForm.PAST and before.nature
            )
            if top is clause.subject and clause.verb and clause.verb.is_copula:
                subjects = [top]
            elif not subjects or not (is_second or self._noun.nature == Nature.DATE):
                subjects = [self._antecedent(verb.word)]
        elif verb.form == VerbForm.INFINITIVE and before is clause.object and before.is_person:
            subjects = [before]  # "asked Ada to lead Acme"
        elif not subjects and (subject := clause.subject or self._anchor):
            subjects, clause.subject = [subject] if subject is self._anchor else subject.fellows, subject
        elif before.word in _KEEPING_SUBJECT and (subject := self._clauses[-2].subject):
            subjects, clause.subject = subject.fellows, subject  # "Ada left while studying at Yale"
        if not subjects:
            clause.participles.append(verb)
        for subject in subjects:
            subject.roles.append((verb, _subject_label(verb)))

    def _attach_finite_verb(self, verb: Chunk) -> None:
        before = self._seen[-1]
        if before.nature == Nature.DATE and self._seen[-3].part == Part.AND:  # "and in 1901 left"
            before = self._seen[-3]
        waiting = [n for n, clause in enumerate(self._clauses) if clause.subject and not clause.finite_verb]
        if (self._clause.finite_verb or not self._clause.subject) and before.word != ";":
            is_new_clause = self._bare_noun_follows in (
                Part.AND,
                Part.COMMA,
                Part.COLON,
                Part.DASH,
                Part.NOUN,
            )
            if before.part == Part.AND:
                if self._clause.is_relative and self._seen[-2].part == Part.COMMA and len(self._clauses) > 1:
                    self._clauses.pop()
            elif waiting and (before.part == Part.COMMA or not (self._bare_noun and is_new_clause)):
                del self._clauses[waiting[-1] + 1 :]
            elif self._bare_noun and (before.part != Part.COMMA or self._bare_noun_follows == Part.AND):
                self._clauses.append(_OpenClause(self._detach(self._bare_noun)))
            elif before.part != Part.COMMA:
                self._clauses.append(_OpenClause())
        clause = self._clause
        subject = clause.subject = clause.subject or self._anchor
        for item in subject.fellows if subject else ():
            if item is subject or not (clause.is_relative or subject is self._anchor):
                item.roles.append((verb, _subject_label(verb)))
        if not verb.is_copula:
            for noun, label in clause.fronted:
                noun.roles.append((verb, label))
        clause.finite_verb, clause.fronted = verb, []

    @staticmethod
    def _detach(noun: Chunk) -> Chunk:
        """Free a phrase that was taken for an object or a list item, and turns out to be a subject."""
        if len(noun.fellows) > 1:
            noun.fellows.remove(noun)
        noun.fellows, noun.roles = [noun], []
        return noun

    # Looking around

    def _subjects_of(self, verb: Chunk) -> list[Chunk]:
        role = (verb, _subject_label(verb))
        return [chunk for chunk in (self._anchor, *self._seen) if chunk and role in chunk.roles]

    @staticmethod
    def _chain(noun: Chunk) -> list[Chunk]:
        """Return a noun phrase and those above it: Kent, town, Ash in "Ash, a town in Kent"."""
        chain = [noun]
        while chain[-1].roles and (above := chain[-1].roles[0][0]).part == Part.NOUN and above not in chain:
            chain.append(above)
        return chain

    def _after_phrase(self, place: int) -> int:
        """Return the place after a noun phrase, its parenthesis and its phrases with "of"."""
        place += 1
        while True:
            if self._chunks[place].part == Part.OPEN:
                place = min(self._closing(place) + 1, len(self._chunks) - 2)
            elif self._chunks[place].word == "of" and self._chunks[place + 1].part == Part.NOUN:
                place += 2
            else:
                return place

    def _is_subject(self, place: int) -> bool:
        verb = self._chunks[after := self._after_phrase(place)]
        if verb.part != Part.VERB or verb.form in (VerbForm.GERUND, VerbForm.INFINITIVE):
            return False
        following = self._chunks[after + 1]
        is_active = verb.word in _INTRANSITIVE or following.part == Part.NOUN
        is_active |= (
            self._chunks[place].is_name and verb.word not in _ALWAYS_PASSIVE and following.word != "by"
        )
        return verb.form == VerbForm.FINITE or is_active or self._chunks[place].nature == Nature.PRONOUN


def _subject_label(verb: Chunk) -> str:
    """What a passive verb is said of is its object."""
    return OBJECT if verb.is_passive else SUBJECT


def _referent(noun: Chunk) -> Chunk:
    """Return Acme for "firm" in "Acme is a firm", and Austin for Texas in "Austin, Texas"."""
    for governor, label in noun.roles[:1]:
        if (label == IS and not noun.nature) or (
            label in (BESIDE, BRACKETED) and noun.is_name and governor.is_name
        ):
            return governor
    return noun


def _can_describe(noun: Chunk) -> bool:
    return noun.nature == Nature.COMMON and noun.group not in (Group.NONE, Group.EVENT)


def _is_country(name: Chunk) -> bool:
    return not name.is_person and name.word in countries()


def _alike(one: Chunk, other: Chunk) -> bool:
    return one.nature == other.nature or (one.is_name and other.is_name)
