"""What the reranker sees of a form and its derivation."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ..grammar import Derivation, Grammar
from .forms import NAME, PROPERTY, RANK, RELATION, VALUE, Conjunct, Form, walk
from .names import spelling, stem
from .types import TypeChecker

_ANSWER = Conjunct("", "answer")


def _tag(conjunct: Conjunct) -> str:
    return f"{conjunct.predicate}({conjunct.shape})"


def features(
    grammar: Grammar, types: TypeChecker, form: Form, derivation: Derivation, classes: Mapping[str, str]
) -> Counter[str]:
    words = derivation.text.split(" ")
    stems = sorted({stem(word) for word in words})
    tags = sorted({_tag(conjunct) for conjunct in walk(form) if conjunct.kind != NAME})
    found = [f"anywhere {tag} {word}" for tag in tags for word in stems]
    found += _of_form(types, form, _ANSWER, "")
    for value in (conjunct for conjunct in walk(form) if conjunct.kind == VALUE):
        for place, name in enumerate(value.body):
            found.append(f"spelled {value.shape} {place} {set(spelling(name.predicate)) <= set(words)}")
    found += _of_derivation(grammar, form, derivation, ["<s>", *words, "</s>"], 1)
    for leaf in (node for node in derivation.nodes() if not node.children):
        role = leaf.symbol if {"within", "from"} & grammar.symbols[leaf.symbol].options.keys() else "idle"
        found += [f"class {classes[word]} as {role}" for word in leaf.outcome.split(" ")]
    return Counter(found)


def _of_form(types: TypeChecker, form: Form, parent: Conjunct, owner: str) -> Iterator[str]:
    """`owner` says what kind of thing the variable above is."""
    above, tags = _tag(parent), [_tag(conjunct) for conjunct in form]
    sort = " ".join(sorted(_tag(c) for c in form if c.kind in (PROPERTY, VALUE)))
    yield from (f"all {above} {' '.join(sorted(tags))}", f"link {owner} {above} {sort}")
    for position, (conjunct, tag) in enumerate(zip(form, tags, strict=True)):
        yield from (f"has {tag}", f"under {above} {tag}", f"kind {conjunct.kind}")
        yield from (f"beside {' '.join(sorted((tag, other)))}" for other in tags[:position])
        if conjunct.kind == RANK:
            yield f"scope {conjunct.shape} {above} {sort} {len(form)}"
            yield f"ranks {tag} {sort or above}"
        if conjunct.kind == VALUE:
            for name in conjunct.body:
                yield from (f"name {tag} {name.predicate}", f"named {above} {name.predicate}")
                yield f"typed {above} {tag} {types.name_of(types.of((name,)))}"
        elif conjunct.body:
            yield from _of_form(types, conjunct.body, conjunct, sort if conjunct.kind == RELATION else owner)


def _of_derivation(
    grammar: Grammar, form: Form, node: Derivation, words: Sequence[str], start: int
) -> Iterator[str]:
    tag = "name" if form[0].kind == NAME else _tag(form[0])
    end = start + len(node.text.split(" "))
    if not node.children:
        yield from (
            f"says {tag} {node.outcome}",
            f"before {tag} {words[start - 1]}",
            f"after {tag} {words[end]}",
        )
        return
    rule = next(rule for rule in grammar.symbols[node.symbol].rules if rule.text == node.outcome)
    yield f"rule {node.symbol} {node.outcome}"
    if len(form) == 1 and all(child.function != "identity" for child in rule.children):
        yield from (f"rule {node.symbol} {node.outcome} {tag}", f"opens {tag} {words[start - 1]}")
        yield from (f"first {tag} {words[start]}", f"closes {tag} {words[end]}")
    for child, below, child_form in zip(
        rule.children, node.children, grammar.child_forms(rule, form) or (), strict=False
    ):
        if child.function:
            yield from _of_derivation(grammar, child_form, below, words, start)
        else:
            yield from (f"idle {word}" for word in below.outcome.split(" "))
        start += len(below.text.split(" "))
