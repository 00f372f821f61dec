"""A semantic grammar: its rules, and what has been learned of when each is used."""

from collections.abc import Hashable, Iterator
from functools import lru_cache, partial
from os import PathLike
from typing import Any, NamedTuple

from ..hdp import HDP
from ..interface import Tree
from .distributions import Learned, Listed, open_base, weighted_base
from .formalism import Distribution, Form, Formalism
from .rules import Rule, Symbol, read_symbols, unary_order

Node = tuple[
    str, Hashable
]  # a symbol with its form; a preterminal with its context, which is all that matters


class Derivation(NamedTuple):
    symbol: str
    outcome: str  # a rule's text, or a preterminal's words
    context: Hashable = None  # what the outcome was drawn under; the parser leaves it out
    children: "tuple[Derivation, ...]" = ()

    def nodes(self) -> "Iterator[Derivation]":
        yield self
        for child in self.children:
            yield from child.nodes()

    @property
    def text(self) -> str:
        return " ".join(node.outcome for node in self.nodes() if not node.children)

    @property
    def tree(self) -> Tree:
        return Tree(self.symbol, tuple(child.tree for child in self.children) or (self.outcome,))


class Expansion(NamedTuple):
    """A rule that applies to a node's form."""

    rule: Rule
    context: Hashable
    children: tuple[Node, ...]


class Grammar:
    """`file` only names the text's source in errors."""

    def __init__(self, text: str, formalism: Formalism, *, file: str | PathLike[str] | None = None) -> None:
        self.text, self.formalism = text, formalism
        self.symbols = read_symbols(text, formalism, file)
        self.start = next(iter(self.symbols))
        self.rank = {name: position for position, name in enumerate(unary_order(self.symbols))}
        self.distributions = {name: self._distribution(symbol) for name, symbol in self.symbols.items()}
        self.hdps = {name: d.hdp for name, d in self.distributions.items() if isinstance(d, Learned)}

    def node(self, symbol: str, form: Form) -> Node:
        return symbol, form if self.symbols[symbol].rules else self.distributions[symbol].context(form)

    def child_forms(self, rule: Rule, form: Form) -> list[Form] | None:
        """None if one of the rule's functions fails."""
        forms = []
        for child in rule.children:
            forms.append(self.formalism.functions[child.function].apply(form) if child.function else form)
            if forms[-1] is None:
                return None
        return forms

    def expand(self, symbol: str, form: Form) -> tuple[dict[Node, list[Expansion]], dict[Node, Form]]:
        """Every node that a derivation of this form could have: the rules of each, and a form for each."""
        expansions: dict[Node, list[Expansion]] = {}
        forms = {self.node(symbol, form): form}
        pending = list(forms)
        for node in pending:
            if not (rules := self.symbols[node[0]].rules):
                continue
            expansions[node], context = [], self.distributions[node[0]].context(node[1])
            for rule in rules:
                if (child_forms := self.child_forms(rule, node[1])) is not None:
                    children = tuple(map(self.node, (child.symbol for child in rule.children), child_forms))
                    expansions[node].append(Expansion(rule, context, children))
                    for child, child_form in zip(children, child_forms, strict=True):
                        if child not in forms:
                            forms[child] = child_form
                            pending.append(child)
        return expansions, forms

    def derive(self, tree: Tree, form: Form) -> Derivation | None:
        """The derivation of this form that has this shape, by the first rules that fit."""
        if tree.label not in self.symbols:
            return None
        distribution, rules = self.distributions[tree.label], self.symbols[tree.label].rules
        context, subtrees = distribution.context(form), [c for c in tree.children if isinstance(c, Tree)]
        if not rules:
            words = " ".join(map(str, tree.children))
            possible = not subtrees and distribution.probability(words, context) > 0
            return Derivation(tree.label, words, context) if possible else None
        for rule in rules:
            fits = [child.symbol for child in rule.children] == [subtree.label for subtree in subtrees]
            if fits and (forms := self.child_forms(rule, form)) is not None:
                children = tuple(filter(None, map(self.derive, subtrees, forms)))
                if len(children) == len(tree.children):
                    return Derivation(tree.label, rule.text, context, children)
        return None

    def to_json(self) -> dict[str, Any]:
        return {"text": self.text, "hdps": {name: hdp.to_json() for name, hdp in self.hdps.items()}}

    @classmethod
    def from_json(cls, saved: dict[str, Any], formalism: Formalism) -> "Grammar":
        grammar = cls(saved["text"], formalism)
        grammar.restore(saved)
        return grammar

    def restore(self, saved: dict[str, Any]) -> None:
        for name, hdp in self.hdps.items():
            hdp.restore(saved["hdps"][name])

    def _distribution(self, symbol: Symbol) -> Distribution:
        options = symbol.options
        if "from" in options:
            return self.formalism.distributions[options["from"][0]]
        features = [self.formalism.features[name] for name in options.get("given", ())]
        concentrations = list(map(float, options.get("concentration", [1] * (len(features) + 1))))
        members = self.formalism.members
        learned = partial(Listed, members) if members else Learned
        if "words" in options:
            barred = {phrase for name in options.get("barring", ()) for phrase in self.symbols[name].phrases}
            base = lru_cache(maxsize=2**16)(open_base(barred))
            return learned(HDP(base, concentrations), features, int(options["words"][0]))
        weights = {rule.text: rule.weight for rule in symbol.rules} or dict.fromkeys(symbol.phrases, 1.0)
        longest = max(len(outcome.split()) for outcome in weights)
        return learned(HDP(weighted_base(weights), concentrations), features, longest, weights)
