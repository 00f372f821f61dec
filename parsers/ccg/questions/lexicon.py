"""The lexicon for questions: the learned entries in all their voices, the ontology's labels, and wh-words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import log
from typing import NamedTuple

from ....kb.ontology import Ontology, Relation
from ....kb.values import Datatype
from ...text.lexicon import Tag, describe
from ...text.wordings import label_words
from ..core.meanings import Meaning
from ..weak import lexicon as weak
from ..weak.induction import MODIFIER
from ..weak.lexicon import Lexeme

_OF = weak.ROLE.replace("*", "of")
_BY = weak.PHRASAL.replace("*", "by")
_GAPS = (r"(S{2}\N{#})", "(S{2}/N{#})")
_PLACES = ("in", "at", "on")

_LABEL_EVIDENCE = 30.0  # a label counts as this many uses
_OTHER_VOICE = 0.5
_LEAST_ROLE_USES, _SURE_ROLE_USES, _SURE_ROLE_SHARE = 3, 5, 0.1
_ROLE_AS_KIND = -5.0  # reading "founder" as just a person
_OTHER_PLACE = -3.0  # reading "at" as "in"
_DOUBT = 2.0  # uses that are taken for chance


class Sense(NamedTuple):
    category: str
    meaning: Meaning = Meaning()
    bonus: float = 0.0
    answers: tuple[Datatype, ...] = ()  # what a wh-word asks for


def _wh_senses() -> dict[str, list[Sense]]:
    def asking(gaps: Sequence[str], *answers: Datatype) -> list[Sense]:
        senses = [Sense("N{0}/" + gap.replace("#", "0"), answers=answers) for gap in gaps]
        return senses + [Sense(r"(N{1}\N{1})/" + gap.replace("#", "1")) for gap in gaps]

    adverbial = [f"(S{{2}}/PP[{preposition}]{{#}})" for preposition in _PLACES]
    choosing = [Sense(f"(N{{1}}/{gap.replace('#', '1')})/N{{1}}") for gap in (*_GAPS, "(S{2}/PP{#})")]
    anything = asking(_GAPS, "entity", "date", "number", "string")
    return {
        "who": asking(_GAPS, "entity"),
        "whom": asking(_GAPS, "entity"),
        "what": anything + choosing,
        "which": anything + choosing,
        "that": anything[len(_GAPS) :],
        "where": asking(adverbial, "entity"),
        "when": asking(adverbial, "date"),
        "whose": [Sense(r"((N{1}\N{1})/(S{2}\N{3}))/(N{3}/PP[of]{1})")],
        "year": [Sense(weak.NOUN, answers=("date", "number"))],
        "and": [Sense("conj")],
        "or": [Sense("conj")],
        ",": [Sense("conj", bonus=-3.0)],
    }


# Type-changing rules that need no training.
RAISING = Sense(r"(S{1}/(S{1}\N{2}))/N{2}")
OWNER_UNSAID = Sense("N{1}/(N{1}/PP[of]{2})", bonus=-8.0)  # "founders born in Bath"

THING = Sense(weak.NOUN, bonus=-6.5, answers=("entity",))  # an English noun that training never met


class QuestionLexicon:
    """`senses` is keyed by the stems of a phrase. The key () holds the rules that apply to names."""

    def __init__(self, lexemes: Sequence[Lexeme], ontology: Ontology) -> None:
        uses: dict[tuple[tuple[int, ...], str], dict[Meaning, float]] = defaultdict(
            lambda: defaultdict(float)
        )
        nouns = [
            Lexeme(" ".join(label_words(Relation(kind.id, kind.label))), weak.NOUN, Meaning(kind.id, (0,)))
            for kind in ontology.categories
        ]
        labels = [lexeme for relation in ontology.relations for lexeme in _from_label(relation)]
        # A category's label means that category, and a role only if the ontology says so.
        reserved = {stems(lexeme.word) for lexeme in nouns}
        known = {"", weak.SAME.predicate, *ontology.relation_numbers, *ontology.category_numbers}
        learned = [
            lexeme
            for lexeme in lexemes
            if lexeme.meaning.predicate in known
            and not (stems(lexeme.word) in reserved and lexeme.category.startswith("N{0}"))
        ]
        given = [lexeme._replace(evidence=_LABEL_EVIDENCE) for lexeme in nouns + labels if lexeme.word]
        for lexeme in learned + given:
            for category, meaning, share in _voices(lexeme):
                uses[stems(lexeme.word), category][meaning] += share * lexeme.evidence
        occurrences = {stems(lexeme.word): lexeme.occurrences for lexeme in learned if lexeme.occurrences}
        self.categories = {key[0] for key in reserved if key}
        self.descriptive = {key[0] for key, category in uses if category in (MODIFIER, weak.NOUN)}
        self.descriptive -= self.categories
        self.roles: set[int] = set()  # nouns that speak of a relation even when they stand alone
        self.senses: dict[tuple[int, ...], list[Sense]] = defaultdict(list)
        for (key, category), counts in uses.items():
            if category == MODIFIER:
                continue
            # A word that is common in the text and seldom near a belief was there by chance.
            in_text = 0 if key in reserved else occurrences.get(key, 0)
            total = max(sum(counts.values()), in_text) + _DOUBT
            for meaning, count in counts.items():
                sure = not meaning.predicate or meaning == weak.SAME
                if category.startswith("N{0}") and meaning.is_relation and count < _LEAST_ROLE_USES:
                    continue
                self.senses[key].append(Sense(category, meaning, 0.0 if sure else log(count / total)))
                if category == _OF and count >= _SURE_ROLE_USES and count >= _SURE_ROLE_SHARE * total:
                    self.roles.add(key[0])
        for stem in self.roles - self.categories:
            for place, sense in enumerate(self.senses.get((stem,), ())):
                if sense.category == weak.NOUN:
                    self.senses[stem,][place] = sense._replace(bonus=sense.bonus + _ROLE_AS_KIND)
        for word, senses in _wh_senses().items():
            self.senses[stems(word)] += senses
        for word in {lexeme.preposition for lexeme in labels} - {"", "'s"} | {"by", "of"}:
            self.senses[stems(word)].append(Sense(weak.MARKER.replace("*", word)))
        for word in _PLACES:
            self.senses[stems(word)] += [
                Sense(weak.MARKER.replace("*", other), bonus=0.0 if other == word else _OTHER_PLACE)
                for other in _PLACES
            ]
        self.senses = {key: list(dict.fromkeys(senses)) for key, senses in self.senses.items()}
        self.longest = max(map(len, self.senses))


def stems(phrase: str) -> tuple[int, ...]:
    return tuple(describe(word).stem for word in phrase.split())


def _voices(lexeme: Lexeme) -> Iterator[tuple[str, Meaning, float]]:
    """Yield the categories that one use of a word speaks for, each with its weight."""
    word, category, meaning, *_ = lexeme
    preposition, swapped = lexeme.preposition, meaning._replace(arguments=meaning.arguments[::-1])
    form = category.replace(f"[{preposition}]", "[*]")
    verbal = [voice.replace("*", preposition) for voice in (weak.PHRASAL, weak.PARTICIPLE)]
    if not word or not meaning.is_relation:
        yield category, meaning, 1
    elif category in (_OF, weak.POSSESSED):
        yield from ((voice, meaning, 1) for voice in (_OF, weak.POSSESSED))
    elif category == weak.VERB:
        yield category, meaning, 1
        yield from ((voice, swapped, _OTHER_VOICE) for voice in (_BY, weak.PARTICIPLE.replace("*", "by")))
    elif form in (weak.PHRASAL, weak.PARTICIPLE, weak.FRONTED):
        yield from ((voice, meaning, 1) for voice in verbal)
        if preposition == "by":
            yield weak.VERB, swapped, _OTHER_VOICE
        if preposition == "in":
            yield weak.HYPHENED, meaning, _OTHER_VOICE
    else:
        yield category, meaning, 1


def _from_label(relation: Relation) -> Iterator[Lexeme]:
    words = label_words(relation)
    if len(words) > 1 and words[0] in ("has", "is", "was"):
        words = words[1:]
    if not words:
        return
    first, last = describe(words[0]).tag, describe(words[-1]).tag
    if last == Tag.PREPOSITION and len(words) > 1:
        phrase, preposition = " ".join(words[:-1]), words[-1]
        if first in (Tag.NOUN, Tag.NOUN_OR_VERB, Tag.UNKNOWN):
            yield Lexeme(phrase, weak.ROLE.replace("*", preposition), Meaning(relation.id, (0, 1)))
        if preposition != "of" or first == Tag.PAST:
            yield Lexeme(phrase, weak.PHRASAL.replace("*", preposition), Meaning(relation.id, (1, 2)))
        return
    if first in (Tag.PAST, Tag.VERB) or (first == Tag.NOUN_OR_VERB and words[0].endswith("s")):
        yield Lexeme(" ".join(words), weak.VERB, Meaning(relation.id, (1, 2)))
    if len(words) > 1 or first not in (Tag.PAST, Tag.VERB):
        yield Lexeme(" ".join(words), _OF, Meaning(relation.id, (1, 0)))
