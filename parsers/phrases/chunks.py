"""Cut a sentence into noun phrases, verb groups and the small words between them."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..text import Tokens
from ..text.arrays import one_of
from ..text.lexicon import Tag, Trait
from ..text.word_classes import Group, WordClasses

# The labels of arcs, apart from prepositions, which are their own.
SUBJECT, OBJECT, IS, MODIFIER, OWNER, EXAMPLE = "subject", "object", "is", "modifier", "owner", "such as"

_POSSESSIVES = frozenset(["his", "her", "its", "their", "my", "our", "your"])
_SUBJECT_WORDS = frozenset(["he", "she", "it", "they", "we", "i", "you", "who", "which"])
_BE = frozenset(
    ["am", "is", "are", "was", "were", "be", "been", "being", "isn't", "wasn't", "aren't", "weren't"]
)
_HAVE = frozenset(["has", "have", "had", "having", "hasn't", "haven't", "hadn't"])
_EXAMPLE_WORDS = "including like notably especially namely particularly e.g."
_MORE_PREPOSITIONS = f"following regarding concerning according amongst unlike vs. {_EXAMPLE_WORDS}"
_TWO_WORD_PREPOSITIONS = [  # the first words, the second, and what they count as
    ("prior", "to", "before"),
    ("due owing secondary", "to", "due to"),
    ("because", "of", "due to"),
]
_PREFIXES = "co re ex then vice non"
_FILLERS = "however well rather together originally formerly best better"
_NO_NOUNS = frozenset(["former", "late", "first", "last", "old", "young", "new", "great", "early", "modern"])
_PASTS_LIKE_NOUNS = frozenset(
    ["saw", "rose", "fell", "bore", "set", "put", "cut", "hit", "beat", "cast", "split"]
)
_PARTICIPLES_LIKE_NOUNS = "set run cast broadcast put cut hit split spread shut"
_PHASES = """begin begins began begun beginning start starts started starting continue continues continued"""
_IRREGULAR_PLURALS = frozenset(["children", "people", "men", "women", "alumni"])
_IN_A_PLACE = frozenset(["based", "born", "headquartered", "located", "raised", "educated", "made"])
_NOMINAL_TAGS = frozenset([Tag.ADJECTIVE, Tag.NOUN, Tag.NOUN_OR_VERB, Tag.UNKNOWN, Tag.NUMBER])
_VERB_TAGS = frozenset([Tag.PAST, Tag.GERUND, Tag.VERB, Tag.NOUN_OR_VERB])
_INSIDE_PHRASES = frozenset([Tag.QUOTE, Tag.ADVERB, Tag.AND, Tag.COMMA])
_NOT_AFTER_VERB = frozenset([Tag.AUXILIARY, Tag.PAST, Tag.VERB, Tag.COMMA, Tag.STOP, Tag.AND, Tag.EDGE])


class Nature:
    """What a noun phrase's head is."""

    COMMON, NAME, PERSONAL_NAME, DATE, NUMBER, PRONOUN = range(6)


_NAMES, _PEOPLE = (Nature.NAME, Nature.PERSONAL_NAME), (Group.KIN, Group.PERSON)


class Units(NamedTuple):
    """Spans that the grammar takes as single words: names, terms and values. They do not overlap."""

    first: np.ndarray
    end: np.ndarray
    nature: np.ndarray


class Part:
    NOUN, VERB, PREPOSITION, RELATIVE = "noun", "verb", "preposition", "relative"
    AND, COMMA, DASH, COLON = "and", "comma", "dash", "colon"
    BREAK = "break"  # a subordinator or a semicolon
    OPEN, CLOSE, END = "open", "close", "end"


class VerbForm:
    FINITE, GERUND, INFINITIVE = "finite", "gerund", "infinitive"
    PAST = "past"  # with no auxiliary, so perhaps a participle


@dataclass(slots=True, eq=False)
class Chunk:
    part: str
    token: int  # its head; a unit goes by its last token
    word: str
    # Of a noun phrase:
    nature: int = Nature.COMMON
    group: int = Group.NONE  # of the head, or of the noun that describes it
    has_determiner: bool = False
    has_modifiers: bool = False
    is_plural: bool = False
    is_other: bool = False
    description: int = 0  # the token "painter" in "the French painter Ada Quill"
    # Of a verb group:
    form: str = VerbForm.FINITE
    is_passive: bool = False
    is_copula: bool = False
    # Filled in as the sentence is parsed:
    roles: "list[tuple[Chunk, str]]" = field(default_factory=list)  # what it depends on, and how
    fellows: "list[Chunk]" = field(default_factory=list)  # the items of its list, itself among them

    @property
    def is_name(self) -> bool:
        return self.nature in _NAMES

    @property
    def is_person(self) -> bool:
        return self.nature == Nature.PERSONAL_NAME or self.group in _PEOPLE


Arcs = list[tuple[int, int, str]]  # dependent, governor and label


_END = Chunk(Part.END, 0, "")


class Chunker:
    """Holds a batch's tokens as lists, which are quicker than arrays to read one at a time.

    What a token's neighbours alone decide is worked out beforehand, for all tokens at once.
    """

    def __init__(self, tokens: Tokens, classes: WordClasses, units: Units, arcs: Arcs) -> None:
        """The arcs inside noun phrases are appended to `arcs`."""
        nature, last = np.zeros(len(tokens), np.int64), np.arange(len(tokens))
        nature[units.first] = nature[units.end - 1] = units.nature
        last[units.first] = units.end - 1
        # A capital in mid-sentence marks a noun, whatever the dictionary says.
        capitalised = tokens.capital & ~tokens.opens_sentence & (tokens.tag > Tag.ADVERB)
        tag = np.where(capitalised, Tag.NOUN, tokens.tag)
        tag[_are_plain_participles(tokens) & ~capitalised] = Tag.PAST
        tag[units.first] = tag[units.end - 1] = Tag.UNKNOWN
        is_hyphen = tokens.touches_previous & np.roll(tokens.touches_previous, -1) & tokens.among("- ‐ ‑")
        is_date = nature == Nature.DATE
        is_hyphen &= ~(np.roll(is_date, 1) & np.roll(is_date, -1))  # typed for a dash: "1870-1950"
        is_prefix = tokens.among(_PREFIXES) & np.roll(is_hyphen, -1)
        parts, names = _parts(tokens, tag, nature, is_hyphen), np.array(tokens.lower_words, object)
        names[tokens.among(_EXAMPLE_WORDS) | tokens.among("as") & np.roll(tokens.among("such"), 1)] = EXAMPLE
        opens_two = np.zeros(len(tokens), bool)
        for first, second, name in _TWO_WORD_PREPOSITIONS:
            found = tokens.among(first) & np.roll(tokens.among(second), -1)
            parts[found], names[found], opens_two[found] = Part.PREPOSITION, name, True
        parts[is_prefix] = None
        self.words, self._arcs = tokens.lower_words, arcs
        self._parts, self._small_words = parts.tolist(), names.tolist()
        self._widths = (1 + (opens_two | is_prefix)).tolist()
        self._tags, self._last, self._natures = tag.tolist(), last.tolist(), nature.tolist()
        self._groups, self._is_nationality = classes.group.tolist(), classes.is_nationality.tolist()
        self._is_hyphen, self._is_prefix = is_hyphen.tolist(), is_prefix.tolist()
        self._ends_in_s = tokens.has(Trait.ENDS_IN_S).tolist()
        self._may_be_preposition = (opens_two | tokens.among(_MORE_PREPOSITIONS)).tolist()
        self._is_phase = tokens.among(_PHASES).tolist()
        self._is_adverb = ((tag == Tag.ADVERB) | tokens.among(_FILLERS)).tolist()

    def chunks(self, token: int, end: int) -> list[Chunk]:
        chunks: list[Chunk] = []
        has_verb = False
        while token < end:
            part = self._parts[token]
            if part == Part.NOUN:
                token = self._noun_phrase(token, chunks, has_verb)
            elif part != Part.VERB:
                if part and not (
                    part == Part.COMMA and chunks and chunks[-1].word == EXAMPLE
                ):  # "e.g., oaks"
                    has_verb = has_verb and part != Part.BREAK and part != Part.RELATIVE
                    chunks.append(Chunk(part, token, self._small_words[token]))
                token += self._widths[token]
            elif self._tags[token] == Tag.AUXILIARY or self._is_verb(token, chunks, has_verb):
                token = self._verb_group(token, chunks)
                may_be_participle = len(chunks) == 1 or self.words[chunks[-1].token - 1] == ","
                has_verb |= chunks[-1].form == VerbForm.FINITE or not may_be_participle
            else:
                token = self._noun_phrase(token, chunks, has_verb)
        return [*chunks, _END, _END]

    def _is_verb(self, token: int, chunks: list[Chunk], has_verb: bool) -> bool:
        """Decide for a word that stands where a new chunk may begin."""
        tag, following = self._tags[token], self._tags[token + 1]
        before = chunks[-1] if chunks else _END
        opens_object = following in (Tag.DETERMINER, Tag.PRONOUN, Tag.QUOTE) or bool(self._natures[token + 1])
        if before.word == "to" and tag != Tag.GERUND and not self._ends_in_s[token]:
            return (
                tag != Tag.NOUN_OR_VERB or opens_object or (len(chunks) > 1 and chunks[-2].part == Part.VERB)
            )
        if tag == Tag.PAST:  # not "of refined oil"
            return not (before.part in (Part.PREPOSITION, Part.VERB) and following in _NOMINAL_TAGS)
        if tag == Tag.GERUND:
            if following in _NOMINAL_TAGS and before.part in (Part.PREPOSITION, Part.COMMA):
                return opens_object or before.word not in ("of", "in", "with")
            return opens_object or (following == Tag.PREPOSITION and self.words[token + 1] != "of")
        if tag == Tag.VERB:
            return before.part not in (Part.PREPOSITION, Part.VERB)
        if before.word in _SUBJECT_WORDS or (
            before.word == "that" and self._ends_in_s[token] and opens_object
        ):
            return True
        if following in _NOT_AFTER_VERB or self.words[token + 1] == "of":
            return False
        if before.part in (Part.AND, Part.COMMA, Part.CLOSE):  # "... and lives in Bath"
            return (
                self._ends_in_s[token]
                and len(chunks) > 1
                and (opens_object or self._follows_name(token, chunks))
            )
        return before.part == Part.NOUN and not has_verb and self._agrees(before.token, token)

    def _follows_name(self, token: int, chunks: list[Chunk]) -> bool:
        is_known_noun = self._groups[token] != Group.NONE
        return self._tags[token + 1] == Tag.PREPOSITION and bool(chunks[-2].nature) and not is_known_noun

    def _agrees(self, subject: int, verb: int) -> bool:
        if self.words[verb] in _PASTS_LIKE_NOUNS:
            return bool(self._natures[subject])
        return (
            self._ends_in_s[verb]
            if self._natures[subject]
            else self._ends_in_s[verb] != self._ends_in_s[subject]
        )

    def _verb_group(self, token: int, chunks: list[Chunk]) -> int:
        first, main, auxiliary = token, token, ""
        while self._tags[main] == Tag.AUXILIARY and (following := self._governed_verb(main)):
            auxiliary, main = self.words[main], following
        if self._is_phase[main] and (following := self._verb_begun(main)):
            auxiliary, main = "", following
        tag, word = self._tags[main], self.words[main]
        verb = Chunk(Part.VERB, main, word)
        verb.is_copula, verb.is_passive = word in _BE, auxiliary in _BE and tag == Tag.PAST
        if chunks and chunks[-1].word == "to" and not self.words[first].endswith("ing"):
            chunks.pop()
            verb.form = VerbForm.INFINITIVE
        elif self.words[first].endswith("ing") and self._tags[first] in (Tag.GERUND, Tag.AUXILIARY):
            verb.form = VerbForm.GERUND
        elif self._tags[first] == Tag.PAST and main == first:
            verb.form = VerbForm.PAST
        chunks.append(verb)
        return main + 1

    def _verb_begun(self, phase: int) -> int:
        """Return "work" in "began working" and "began to work", since it takes the subject. Else 0."""
        if self.words[phase + 1] == "to":
            return phase + 2 if self._tags[phase + 2] in (Tag.VERB, Tag.NOUN_OR_VERB) else 0
        return phase + 1 if self._tags[phase + 1] == Tag.GERUND else 0

    def _governed_verb(self, auxiliary: int) -> int:
        """Return the verb that an auxiliary goes with, or 0 if it stands alone."""
        token = auxiliary + 1
        while True:
            if self._is_prefix[token]:
                token += 2
            elif self._is_adverb[token]:
                token += 1
            elif self._tags[token] == Tag.COMMA and "," in self.words[token + 2 : token + 5]:
                token = self.words.index(",", token + 2) + 1  # "was, in fact, founded"
            else:
                break
        tag, word = self._tags[token], self.words[auxiliary]
        if word in _BE or word in _HAVE:
            return token if tag in (Tag.PAST, Tag.GERUND, Tag.AUXILIARY) else 0
        return token if tag in _VERB_TAGS or tag == Tag.AUXILIARY else 0

    def _noun_phrase(self, token: int, chunks: list[Chunk], has_verb: bool) -> int:
        tag, word, owner = self._tags[token], self.words[token], 0
        if tag == Tag.PRONOUN and not (word in _POSSESSIVES and self._tags[token + 1] >= Tag.ADVERB):
            chunks.append(Chunk(Part.NOUN, token, word, Nature.PRONOUN))
            return token + 1
        start, has_determiner = token, tag in (Tag.DETERMINER, Tag.PRONOUN)
        if has_determiner:
            owner, token = token if tag == Tag.PRONOUN else 0, token + 1
        while True:
            words, token = self._nominal_words(token, has_determiner, has_verb)
            if not words:
                if owner or token == start + 1:  # "this", "Ada's"
                    chunks.append(Chunk(Part.NOUN, owner or start, word, Nature.PRONOUN))
                return max(token, start + 1)
            phrase = self._join(words, owner, has_determiner)
            bare_apostrophe = self.words[token] in ("'", "’") and self._ends_in_s[token - 1]
            if not (
                self._tags[token] == Tag.POSSESSIVE
                or (bare_apostrophe and self._tags[token + 1] >= Tag.ADVERB)
            ):
                chunks.append(phrase)
                return token
            owner, token, has_determiner = phrase.token, token + 1, True

    def _nominal_words(self, token: int, has_determiner: bool, has_verb: bool) -> tuple[list[int], int]:
        """Return the words of a noun phrase after its determiner, and the token after them."""
        words: list[int] = []
        while True:
            tag = self._tags[token]
            if self._is_hyphen[token] and words and self._tags[token + 1] > Tag.POSSESSIVE:
                part = self._last[token + 1]  # "Denver-based"
                if not (self._is_nationality[words[-1]] and self._is_nationality[part]):
                    self._arcs.append((words.pop(), part, self._label_in_compound(part)))
                words.append(part)
                token = part + 1
            elif tag > Tag.ADVERB and (
                not words or self._continues(token, words[-1], has_determiner, has_verb)
            ):
                words.append(self._last[token])
                token = words[-1] + 1
            elif tag in _INSIDE_PHRASES and self._is_passed_over(token, words):
                token += 1
            else:
                return words, token

    def _is_passed_over(self, token: int, words: list[int]) -> bool:
        """Say whether a noun phrase goes on after a token that is none of its words."""
        tag = self._tags[token]
        if tag == Tag.QUOTE and self._groups[token + 1] == Group.PERSON:  # a "Daily Oar" reporter
            return True
        if tag in (Tag.QUOTE, Tag.ADVERB):
            return not words or bool(self._natures[token + 1])
        return bool(words) and self._joins_adjectives(words[-1], token + 1)

    def _label_in_compound(self, second: int) -> str:
        """Read "Denver-based" as "based in Denver", and "state-owned" as "owned by the state"."""
        if self._tags[second] != Tag.PAST:
            return MODIFIER
        return "in" if self.words[second] in _IN_A_PLACE else SUBJECT

    def _joins_adjectives(self, before: int, after: int) -> bool:
        both_nationalities = self._is_nationality[before] and self._is_nationality[self._last[after]]
        if both_nationalities:
            return self._tags[self._last[after] + 1] in _NOMINAL_TAGS
        return self._tags[before] == Tag.ADJECTIVE and self._tags[after] in _NOMINAL_TAGS

    def _continues(self, token: int, previous: int, has_determiner: bool, has_verb: bool) -> bool:
        """Decide for a word of an open class."""
        if self._is_prefix[token]:  # "Ada co-founded"
            return self._tags[token + 2] not in (Tag.PAST, Tag.VERB) and not self._ends_in_s[token + 2]
        if not has_determiner and self._natures[previous] == Nature.DATE:  # "In 1990 Smith left"
            return False
        if self._may_be_preposition[token]:
            return False
        tag, following = self._tags[token], self._tags[token + 1]
        if tag not in _VERB_TAGS:
            return True
        after_adjective = (
            self._tags[previous] in (Tag.ADJECTIVE, Tag.NUMBER) or self._is_nationality[previous]
        )
        if tag == Tag.PAST:  # "a 1995 American animated film"
            is_attribute = after_adjective or self._natures[previous] == Nature.DATE
            is_attribute |= has_determiner and has_verb and self._groups[previous] == Group.NONE
            return is_attribute and following in _NOMINAL_TAGS and not self._natures[token + 1]
        if tag == Tag.GERUND:  # "a publishing house", but "a firm making the oars"
            opens_clause = (
                following in (Tag.DETERMINER, Tag.PRONOUN, Tag.PREPOSITION) or self._natures[token + 1]
            )
            return after_adjective or not opens_clause or self.words[token + 1] == "of"
        if tag == Tag.VERB:
            return after_adjective
        if after_adjective or not self._agrees(previous, token):
            return True
        if following == Tag.DETERMINER:
            return False
        is_known_noun = self._groups[token] != Group.NONE and not self._natures[token + 1]
        return has_verb or is_known_noun or following in _NOT_AFTER_VERB or self.words[token + 1] == "of"

    def _join(self, words: list[int], owner: int, has_determiner: bool) -> Chunk:
        """Make a phrase of its words. In "Acme founder Ada", Acme goes with founder, and that is Ada."""
        noun = head = words[-1]
        modifiers, nature = words[:-1], self._natures[head]
        group = Group.NONE if nature else self._groups[head]
        phrase = Chunk(Part.NOUN, head, self.words[head], nature, group, has_determiner)
        if modifiers and nature in _NAMES and self._describes(modifiers[-1]):
            noun = phrase.description = modifiers.pop()
            phrase.group = self._groups[noun]
            self._arcs.append((noun, head, IS))
        word = self.words[noun]
        phrase.is_plural = word[-2:] != "ss" if word[-1:] == "s" else word in _IRREGULAR_PLURALS
        phrase.has_modifiers = len(words) > 1 or owner > 0
        phrase.is_other = self.words[words[0]] == "other"
        for token in modifiers:
            is_participle = self._is_hyphen[token - 1] and self._tags[token] == Tag.PAST
            self._arcs.append((head, token, OBJECT) if is_participle else (token, noun, MODIFIER))
        if owner:
            self._arcs.append((owner, noun, OWNER))
        return phrase

    def _describes(self, token: int) -> bool:
        if self._natures[token] or self.words[token] in _NO_NOUNS:
            return False
        return self._groups[token] != Group.NONE or self._tags[token] in (Tag.NOUN, Tag.NOUN_OR_VERB)


def _are_plain_participles(tokens: Tokens) -> np.ndarray:
    """Mark "run" in "is run by" and "a firm run by", but not in "a long run"."""
    adverb_before = np.roll(tokens.tag == Tag.ADVERB, 1)
    is_auxiliary, opens = tokens.among(" ".join(sorted(_BE | _HAVE))), tokens.tagged(Tag.COMMA, Tag.EDGE)
    after_auxiliary = np.roll(is_auxiliary, 1) | adverb_before & np.roll(is_auxiliary, 2)
    may_be_noun = np.roll(tokens.tagged(Tag.DETERMINER, Tag.ADJECTIVE, Tag.POSSESSIVE, Tag.PREPOSITION), 1)
    has_place = np.roll(tokens.among("in on at"), -1) & (tokens.among("set broadcast") | np.roll(opens, 1))
    has_phrase = has_place | np.roll(tokens.among("by"), -1) & ~tokens.among("hit")
    return tokens.among(_PARTICIPLES_LIKE_NOUNS) & (after_auxiliary | has_phrase & ~may_be_noun)


def _parts(tokens: Tokens, tag: np.ndarray, nature: np.ndarray, is_hyphen: np.ndarray) -> np.ndarray:
    """Return the part that each token would open, or None if it is passed over. A verb may yet be a noun."""
    is_as, is_well, is_filler = tokens.among("as"), tokens.among("well"), tokens.among(_FILLERS)
    may_be_small, is_number = ~is_filler & ~(is_as & np.roll(is_well, -1)), tag == Tag.NUMBER
    is_fraction = is_number | np.roll(is_number, 1) | np.roll(is_number, -1)
    rules = [  # the first that holds decides
        (may_be_small & is_as & np.roll(is_well, 1), Part.AND),
        (tokens.among(_MORE_PREPOSITIONS) & (np.roll(tag, 1) != Tag.DETERMINER), Part.PREPOSITION),
        (tokens.among("but") | tokens.among("/") & ~is_fraction, Part.AND),
        *((may_be_small & (tag == small), part) for small, part in _SMALL_PARTS.items()),
        (one_of(tag, (Tag.QUOTE, Tag.SYMBOL, Tag.STOP, Tag.POSSESSIVE, Tag.ADVERB)), None),
        (tokens.among("such as") & np.roll(is_as | is_well, -1) | is_filler & (nature == 0), None),
        ((tag == Tag.AUXILIARY) | one_of(tag, _VERB_TAGS) & ~np.roll(is_hyphen, -1), Part.VERB),
    ]
    marks, parts = zip(*rules, strict=True)
    return np.array([*parts, Part.NOUN], object)[np.select(marks, range(len(rules)), len(rules))]


_SMALL_PARTS: dict[int, str] = {
    Tag.PREPOSITION: Part.PREPOSITION,
    Tag.AND: Part.AND,
    Tag.COMMA: Part.COMMA,
    Tag.DASH: Part.DASH,
    Tag.COLON: Part.COLON,
    Tag.RELATIVE: Part.RELATIVE,
    Tag.SUBORDINATOR: Part.BREAK,
    Tag.SEMICOLON: Part.BREAK,
    Tag.OPEN: Part.OPEN,
    Tag.CLOSE: Part.CLOSE,
}
