"""What RDF triples mean: the ontology's become names, categories and axioms, and the rest are facts."""

import re
from functools import lru_cache
from itertools import combinations

from pyoxigraph import Literal

from ...iris import KBREAD, OWL, RDF, SAME_AS, SCHEMA_ORG
from ...values import clean_text
from ..literals import as_stated, datatype_of, typed_value, unit_in
from ..nell_ontology import state_human_format
from ..source import FOREIGN, NOTE, UNWANTED, Source
from ..statements import OTHER_LANGUAGE, Axiom
from . import terms
from .expressions import INTERSECTION, MEMBERS, ONE_OF, UNION, Existential, Expressions, Term, is_part
from .reification import STATEMENT_PARTS, apply_notes, withdraw_annotations
from .terms import BUILT_IN, SUBCLASS, TYPE

_HELD = "held until the file ends"
_UNUSED_AXIOM = "an axiom of a kind that kbread does not use"
_EQUIVALENT = OWL + "equivalentClass"
_DISJOINT_UNION = OWL + "disjointUnionOf"
_DISJOINT_SETS = (OWL + "AllDisjointClasses", OWL + "AllDisjointProperties")
_OF_AXIOMS = {*terms.LINKS, _EQUIVALENT, UNION, _DISJOINT_UNION, INTERSECTION, ONE_OF}
# On the web these come as plain text, since schema.org's context says that they are dates.
_SCHEMA_DATE = re.compile(r"https?://schema\.org/(date[A-Z]\w*|\w+Date)")


class Interpreter:
    """Takes the triples of one file. An object is an id or a literal; a blank node's id starts with "_:".

    The methods that state something return None, or else the reason why it is filtered.
    """

    def __init__(self, source: Source) -> None:
        self.source, self.out, self.options = source, source.out, source.options
        self._expressions = Expressions()
        self._relations: set[str] = set()  # declared so far; the comments on other things are not kept
        self._anchors: list[tuple[str, str, str]] = []  # the triples that lead to an expression

    def take(self, subject: str, predicate: str, object_: Term) -> None:
        reason = self.state(subject, predicate, object_)
        if reason is None:
            self.source.load()
        elif reason != _HELD:
            self.source.tally.filter(reason)

    def state(self, subject: str, predicate: str, object_: Term) -> str | None:
        if predicate in STATEMENT_PARTS:
            text = object_ if isinstance(object_, str) else self._text_of(object_)
            self.out.note(subject, predicate.rpartition("#")[2], text)
            return _HELD
        if subject.startswith(KBREAD):
            return "the evidence in an export"
        if predicate.startswith(BUILT_IN) and is_part(subject, predicate):
            self._expressions.hold(subject, predicate, object_)
            return _HELD
        if isinstance(object_, Literal):
            return self._state_literal(subject, predicate, object_)
        if predicate == TYPE:
            return self._state_type(subject, object_)
        if predicate in _OF_AXIOMS:
            return self._state_axiom(subject, predicate, object_)
        if predicate == SAME_AS:
            self.out.axiom(subject, "same", object_)
            return None
        if predicate == OWL + "annotatedSource":
            self.out.note(subject, "annotation")
        if reason := self._is_no_relation(predicate):
            return reason
        if object_ == RDF + "nil":
            return "an empty list"
        self.out.fact(subject, predicate, object_, "entity")
        return None

    def finish(self) -> None:
        """Store what is spread over several triples."""
        withdraw_annotations(self.source)
        for anchor in self._anchors:
            self._settle(self._state_expression(*anchor))
        self._spread_lists()
        self.source.tally.filter(_UNUSED_AXIOM, self._expressions.unused.total())
        apply_notes(self.source)

    def _settle(self, used: bool) -> None:
        parts = self._expressions.settle_visited(used)
        if used:
            self.source.load(1 + parts)
        else:
            self.source.tally.filter(_UNUSED_AXIOM)

    @staticmethod
    def _text_of(literal: Literal) -> str:
        return typed_value(literal.value, datatype_of(literal.datatype.value)).text

    def _is_no_relation(self, predicate: str) -> str | None:
        if predicate in terms.OTHER_THINGS_NAMES:
            return "a broad or narrow synonym, which names another thing"
        if predicate.startswith(terms.NOTES) or predicate in terms.NELL_SETTINGS:
            return NOTE
        if predicate.startswith(BUILT_IN):
            return _UNUSED_AXIOM
        return None if self.options.keeps(predicate) else UNWANTED

    def _state_literal(self, subject: str, predicate: str, literal: Literal) -> str | None:
        text, in_language = clean_text(literal.value), self.options.in_language(literal.language)
        if not text:
            return "empty text"
        if self.options.language and not in_language:
            return FOREIGN
        if (rank := terms.NAME_RANKS.get(predicate)) is not None:
            self.out.name(subject, text, rank if in_language else rank + OTHER_LANGUAGE)
            return None
        if predicate in terms.DESCRIPTIONS and subject in self._relations and in_language:
            self.out.axiom(subject, "description", text)
            return None
        if predicate == "concept:humanformat":
            return None if state_human_format(self.out, subject, text) else NOTE
        if predicate == OWL + "deprecated" and text in ("true", "1"):
            self.out.axiom(subject, "deprecated")
            return None
        if reason := self._is_no_relation(predicate):
            return reason
        iri = literal.datatype.value
        is_date = predicate.startswith(SCHEMA_ORG) and _SCHEMA_DATE.fullmatch(predicate)
        value = typed_value(text, "date" if is_date else datatype_of(iri))
        self.out.fact(subject, predicate, *value, unit=unit_in(iri), literal=as_stated(text, iri, value))
        return None

    def _state_type(self, subject: str, type_: str) -> str | None:
        if type_.startswith("_:"):
            self._anchors.append((subject, TYPE, type_))
            return _HELD
        axiom = terms.DECLARATIONS.get(type_)
        if type_ in terms.DATATYPE_CLASSES or (axiom and _is_datatype(subject)):
            axiom = "metadata"
        if axiom and not subject.startswith("_:"):
            self.out.axiom(subject, axiom, type_)
            if axiom not in ("category", "relation", "metadata", "deprecated"):
                self.out.axiom(subject, "relation")
            if axiom not in ("category", "metadata", "deprecated"):
                self._relations.add(subject)
            return None
        if type_ in terms.ANY_THING or not type_.startswith(BUILT_IN):
            self.out.category(subject, type_)
            return None
        is_about_statement = type_ in (OWL + "Axiom", OWL + "Annotation", RDF + "Statement")
        if is_about_statement or subject.startswith("_:"):
            self.out.note(subject, "annotation")  # the node is a part of the ontology, and no thing
        if is_about_statement:
            return NOTE
        if type_ in _DISJOINT_SETS:
            self._anchors.append((subject, TYPE, type_))
        else:
            self._expressions.hold(subject, TYPE, type_)
        return _HELD

    def _state_axiom(self, subject: str, predicate: str, other: str) -> str | None:
        if predicate == _EQUIVALENT and subject.startswith("_:"):
            subject, other = other, subject
        if subject.startswith("_:") or _is_datatype(subject):
            return _UNUSED_AXIOM
        if other.startswith("_:"):
            self._anchors.append((subject, predicate, other))
            return _HELD
        if predicate not in terms.LINKS or not self._link(subject, terms.LINKS[predicate], other):
            return _UNUSED_AXIOM
        if predicate.endswith("PropertyOf"):
            self.out.axiom(subject, "relation")
        return None

    def _link(self, term: str, axiom: Axiom, other: str) -> bool:
        if axiom == "range" and (datatype := datatype_of(other)):
            self.out.axiom(term, "datatype", datatype)
        elif _is_own_term(term) and _is_own_term(other):
            self.out.axiom(term, axiom, other)
        else:
            return False
        return True

    def _state_expression(self, subject: str, predicate: str, node: str) -> bool:
        """Say whether anything follows from a triple whose object is an expression or a list."""
        expressions = self._expressions
        if node in _DISJOINT_SETS:
            pairs = combinations(self._named(expressions.part(subject, MEMBERS)), 2)
            return sum(self._link(first, "excludes", second) for first, second in pairs) > 0
        if (role := terms.LINKS.get(predicate)) in ("domain", "range"):
            return self._state_role(subject, role, node)
        stated = 0
        if predicate in (TYPE, SUBCLASS, _EQUIVALENT, INTERSECTION):
            for operand in self._operands(predicate, node, INTERSECTION):
                stated += self._state_necessity(subject, operand, of_class=predicate != TYPE)
        if predicate in (_EQUIVALENT, UNION, _DISJOINT_UNION):
            members = self._operands(UNION if predicate == _DISJOINT_UNION else predicate, node, UNION)
            stated += sum(self._link(member, "parent", subject) for member in members)
            if predicate == _DISJOINT_UNION:
                stated += sum(self._link(one, "excludes", other) for one, other in combinations(members, 2))
        if predicate in (_EQUIVALENT, ONE_OF):
            for member in self._named(node if predicate == ONE_OF else expressions.part(node, ONE_OF)):
                self.out.category(member, subject)
                stated += 1
        return stated > 0

    def _named(self, head: Term | None) -> list[str]:
        return [item for item in self._expressions.items(head) if isinstance(item, str)]

    def _operands(self, predicate: str, node: str, operator: str) -> list[str]:
        """Where the predicate is the operator itself, the node is the list of its operands."""
        nodes = self._named(node) if predicate == operator else [node]
        return [operand for one in nodes for operand in self._expressions.flattened(one, operator)]

    def _state_role(self, relation: str, role: Axiom, node: str) -> bool:
        """Several domains or ranges mean "any of", so one member without a name leaves the role open."""
        expressions, members = self._expressions, []
        for member in expressions.flattened(node, UNION):
            restricted = expressions.part(member, OWL + "onDatatype")
            bounds = (
                [restricted] if isinstance(restricted, str) else expressions.flattened(member, INTERSECTION)
            )
            members.append(next((one for one in bounds if _is_own_term(one) or datatype_of(one)), None))
        return None not in members and sum(self._link(relation, role, member) for member in members) > 0

    def _state_necessity(self, subject: str, operand: str, *, of_class: bool) -> int:
        """Store what holds of everything that falls under an operand, and count the statements."""
        if not _is_own_term(operand):
            return sum(
                self._state_existential(subject, one) for one in self._expressions.existentials(operand)
            )
        if of_class:
            self.out.axiom(subject, "parent", operand)
        else:
            self.out.category(subject, operand)
        return 1

    def _state_existential(self, subject: str, existential: Existential) -> bool:
        """Every valve is part of some heart, and text says so of the valve and the heart."""
        relation, filler, is_inverse = existential
        if isinstance(filler, Literal):
            if self._state_literal(subject, relation, filler):
                return False
        elif not _is_own_term(filler) or self._is_no_relation(relation):
            return False
        else:
            first, second = (filler, subject) if is_inverse else (subject, filler)
            self.out.fact(first, relation, second, "entity")
        self.out.axiom(relation, "relation")
        return True

    def _spread_lists(self) -> None:
        """A fact whose object is a list holds of each item."""
        if not (lists := self._expressions.lists()):
            return
        self.out.flush()
        facts = self.out.db.execute(
            """DELETE FROM stated_facts
               WHERE file = ? AND datatype = 'entity' AND object IN (SELECT unnest(?))
               RETURNING place, subject, relation, object""",
            [self.out.file, lists],
        ).fetchall()
        self.source.tally.load(-len(facts))
        for _, subject, relation, head in sorted(facts):
            reasons = [self.state(subject, relation, item) for item in self._expressions.items(head)]
            self._settle(None in reasons)


def _is_datatype(id_: str) -> bool:
    return id_.startswith(SCHEMA_ORG) and (id_ in terms.DATATYPE_CLASSES or datatype_of(id_) is not None)


@lru_cache(maxsize=10_000)
def _is_own_term(id_: str) -> bool:
    """Say whether an id is neither an expression, nor a datatype, nor a term of OWL itself."""
    return not id_.startswith((*BUILT_IN, "_:")) and datatype_of(id_) is None
