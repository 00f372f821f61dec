"""Turn a logical form into a query on the store. Whatever a user wrote goes into its parameters."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ...kb.ontology import Ontology
from ...parsers.ccg.core.forms import ANSWER, Conjunction, Form, essential
from ...parsers.ccg.core.terms import MENTION

# No question is in the future tense, so what is yet to happen answers none.
_RELATION = """
    SELECT subject AS a, object AS b, datatype, confidence, [subject, relation, object] AS fact
    FROM beliefs WHERE list_contains({ids}, relation) AND time IS DISTINCT FROM 'future'
    UNION ALL
    SELECT object, subject, datatype, confidence, [subject, relation, object]
    FROM beliefs WHERE list_contains({symmetric}, relation) AND time IS DISTINCT FROM 'future'"""
_CATEGORY = """
    SELECT entity AS a
    FROM (SELECT entity, category FROM entity_categories UNION ALL SELECT id, category FROM learned_entities)
    JOIN category_ancestors USING (category) WHERE ancestor = {id}"""
# An answer is as sure as the weakest belief in its best proof.
_ANSWERS = """
    SELECT answer, datatype, coalesce(any_value(name), answer) AS shown, max(confidence) AS best,
           first(facts ORDER BY confidence DESC, facts)
    FROM ({proofs}) LEFT JOIN entity_names ON id = if(datatype = 'entity', answer, NULL)
    GROUP BY answer, datatype ORDER BY best DESC, shown, answer"""
_YEAR = "try_cast(regexp_extract({column}, '^-?[0-9]+') AS BIGINT)"


class SqlQuery:
    """Its rows hold an answer, its datatype, name and confidence, and the facts that prove it."""

    def __init__(
        self, form: Form, referents: Mapping[str, Sequence[str]], ontology: Ontology, *, as_year: bool
    ) -> None:
        self._referents, self._ontology, self._as_year = referents, ontology, as_year
        self.parameters: dict[str, object] = {}
        proofs = " UNION ALL ".join(
            self._proofs(essential(literals, ontology)) for literals in form.alternatives
        )
        self.text = _ANSWERS.format(proofs=proofs)

    def _bind(self, value: object) -> str:
        name = f"p{len(self.parameters)}"
        self.parameters[name] = value
        return f"${name}::VARCHAR[]" if isinstance(value, list) else f"${name}"

    def _proofs(self, literals: Conjunction) -> str:
        tables, relations, columns, datatypes = [], [], defaultdict(list), defaultdict(lambda: "'entity'")
        for number, (predicate, variables, _) in enumerate(
            literal for literal in literals if not literal.name
        ):
            table = f"t{number}"
            if len(variables) == 2:
                tables.append(f"({self._relation(predicate)}) AS {table}")
                relations.append(table)
                datatypes[variables[1]] = f"{table}.datatype"
            else:
                tables.append(f"({_CATEGORY.format(id=self._bind(predicate))}) AS {table}")
            for variable, column in zip(variables, "ab", strict=False):
                columns[variable].append(f"{table}.{column}")
        conditions = [f"{first} = {other}" for first, *others in columns.values() for other in others]
        for predicate, (variable, *_), name in (literal for literal in literals if literal.name):
            column, meant = columns[variable][0], self._bind(list(self._referents[name]))
            if predicate != MENTION:
                comparison = "<" if predicate == "<" else ">"
                conditions.append(f"{_YEAR.format(column=column)} {comparison} ({meant})[1]::DOUBLE")
                continue
            in_period = f"{datatypes[variable]} = 'date' AND starts_with({column}, ({meant})[1] || '-')"
            conditions.append(f"(list_contains({meant}, {column}) OR {in_period})")
        confidence = ", ".join(["1.0::DOUBLE", *(f"{table}.confidence" for table in relations)])
        answer = (
            f"{_YEAR.format(column=columns[ANSWER][0])}::VARCHAR" if self._as_year else columns[ANSWER][0]
        )
        return f"""
            SELECT {answer} AS answer, {datatypes[ANSWER]} AS datatype,
                   least({confidence}) AS confidence,
                   [{", ".join(f"{table}.fact" for table in relations)}]::VARCHAR[][] AS facts
            FROM {", ".join(tables)} WHERE {" AND ".join(conditions) or "true"}"""

    def _relation(self, id_: str) -> str:
        """A belief in a narrower relation counts too."""
        relations, found = self._ontology.relations, {self._ontology.relation_numbers[id_]}
        while below := {n for n, child in enumerate(relations) if found.intersection(child.parents)} - found:
            found |= below
        ids = [relations[number].id for number in sorted(found)]
        symmetric = [relations[number].id for number in sorted(found) if relations[number].symmetric]
        return _RELATION.format(ids=self._bind(ids), symmetric=self._bind(symmetric))
