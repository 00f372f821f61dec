"""The kernels and the decoder, against every hybrid tree of tiny cases."""

import itertools
import math

import numpy as np
import pytest
from kbread.parsers.hybrid import HybridParser, MeaningTree, kernels, read_forms, read_productions
from kbread.parsers.hybrid.decoding import Decoder
from kbread.parsers.hybrid.inventory import Inventory
from kbread.parsers.hybrid.kernels import EDGE, PATTERNS, STATES, WORD
from kbread.parsers.hybrid.parameters import ROOT, Parameters
from kbread.parsers.hybrid.training import HybridTrainer, child_table

PAIRS = [
    ("red", "red(all)"),
    ("big ones", "big(all)"),
    ("not red", "not(red(all))"),
    ("not big", "not(big(all))"),
    ("red and big", "and(red(all),big(all))"),
    ("big and not red", "and(big(all),not(red(all)))"),
]
EXAMPLES = [(sentence.split(), m) for (sentence, _), m in zip(PAIRS, read_forms(PAIRS), strict=True)]


def hybrid_trees(children, emissions, patterns, node, start, end):
    """Each tree's probability, with the cells of `emissions` that it uses."""
    for pattern in PATTERNS[sum(children[node] >= 0)]:
        for cuts in itertools.combinations(range(start + 1, end), len(pattern) - 1):
            cells, below, previous = [], [], EDGE
            for letter, (i, j) in zip(pattern, itertools.pairwise([start, *cuts, end]), strict=True):
                symbol = "wYZ".index(letter)
                for position in range(i, j if symbol == WORD else i + 1):
                    cells.append((node, previous, symbol, position))
                    previous = symbol
                if symbol != WORD:
                    below.append(
                        hybrid_trees(children, emissions, patterns, children[node, symbol - 1], i, j)
                    )
            cells.append((node, previous, EDGE, end))
            own = patterns[node, STATES.index(pattern)] * math.prod(emissions[cell] for cell in cells)
            for parts in itertools.product(*below):
                yield own * math.prod(p for p, _ in parts), cells + [c for _, used in parts for c in used]


@pytest.mark.parametrize("arities", [[0], [1, 0], [2, 0, 0], [1, 2, 1, 0, 0]])
def test_inside_and_outside_agree_with_enumeration(arities):
    random, nodes, size = np.random.default_rng(0), len(arities), 6
    children, emissions = child_table(arities), random.random((nodes, 4, 4, size))
    allowed = np.array([[state in PATTERNS[arity] for state in STATES] for arity in arities])
    patterns, charts = random.random(allowed.shape) * allowed, np.zeros((nodes, size, size))
    trees = list(hybrid_trees(children, emissions, patterns, 0, 0, size - 1))
    expected = np.zeros_like(emissions)
    for probability, cells in trees:
        for cell in cells:
            expected[cell] += probability

    tree = (np.arange(nodes), children, emissions, patterns, charts)
    uses = kernels.outside(*tree, False, kernels.inside(*tree, False), kernels.whole_sentence(size))[1]
    assert charts[0, 0, -1] == pytest.approx(sum(probability for probability, _ in trees))
    assert uses == pytest.approx(expected)
    kernels.inside(*tree, True)
    assert charts[0, 0, -1] == pytest.approx(max(probability for probability, _ in trees))


def test_the_decoder_finds_the_k_best_meanings_exactly():
    parameters = HybridParser.train(EXAMPLES, iterations=2).parameters
    inventory, words = parameters.inventory, ["not", "big", "red"]

    def sequences(open_slots, room):
        if not open_slots:
            yield []
        elif room:
            for number, production in enumerate(inventory.productions):
                for rest in sequences(open_slots + len(production.slots) - 1, room - 1):
                    yield [number, *rest]

    scores = {}
    for numbers in map(np.array, sequences(1, 6)):
        productions = [inventory.productions[number] for number in numbers]
        children = child_table(len(production.slots) for production in productions)
        emissions = parameters.emission(inventory.keys(numbers, inventory.encode(words)))
        edges = [(1 + 2 * numbers[n] + c, numbers[children[n, c]]) for n, c in np.argwhere(children >= 0)]
        prior = math.prod(
            parameters.priors(*np.array(e)[:, None])[0, 0] for e in [(ROOT, numbers[0]), *edges]
        )
        trees = hybrid_trees(children, emissions, parameters.patterns[numbers], 0, 0, len(words))
        scores[tuple(productions)] = prior * max((probability for probability, _ in trees), default=0.0)

    found = list(itertools.islice(Decoder(parameters, words).trees(), 8))
    assert [math.exp(tree.log_best) for tree in found] == pytest.approx(sorted(scores.values())[::-1][:8])
    assert [math.exp(tree.log_best) for tree in found] == pytest.approx(
        [scores[tuple(tree.productions)] for tree in found]
    )


def test_em_raises_the_likelihood():
    inventory = Inventory.of(EXAMPLES, [])
    trainer = HybridTrainer(inventory, EXAMPLES, [])
    trainer.run("unigram", 0)
    first, *_, last = (trainer.expect(Parameters(inventory, trainer.counts(), "unigram")) for _ in range(5))
    assert last > first


@pytest.mark.parametrize("context", ["unigram", "bigram", "mixgram"])
def test_each_model_composes_a_form_that_it_has_not_seen(context):
    parser = HybridParser.train(EXAMPLES * 2, context=context, rerank=False)
    assert parser.parse(["red", "and", "not", "big"])[0].form == "and(red(all),not(big(all)))"


def test_a_pair_with_more_leaves_than_words_is_reported():
    assert HybridParser.train([*EXAMPLES, (["both"], EXAMPLES[4][1])]).underivable == [len(EXAMPLES)]


def test_binarising_keeps_the_text_and_can_be_undone():
    (meaning,) = read_forms([("a b c d", "(all a b (two c d) {a b c})")])
    binary = meaning.binarised()
    assert max(len(node.children) for node in binary.nodes()) == 2
    assert (str(binary), binary.unbinarised()) == ("(all a b (two c d) {a b c})", meaning)


def test_commuting_children_compare_equal_in_any_order():
    def both(first, second) -> MeaningTree:
        lines = ["*n:A -> ({ ( and *n:N *n:N ) })", f"*n:N -> ({{ {first} }})", f"*n:N -> ({{ {second} }})"]
        return read_productions(lines)

    assert str(both(2, 1)) == "(and 2 1)"
    assert both(2, 1).ordered(lambda _: 0) == both(1, 2) != both(2, 1).ordered(lambda _: None)
