from itertools import product

import numpy as np
import pytest
from kbread.kb.errors import KbreadError
from kbread.kb.ontology import Ontology, Relation
from kbread.kb.snapshot import Snapshot
from kbread.parsers.ccg.core.features import Averaged
from kbread.parsers.ccg.core.meanings import Meaning
from kbread.parsers.ccg.core.types import Types
from kbread.parsers.ccg.joint.parser import JointParser
from kbread.parsers.ccg.joint.semantics import Semantics
from kbread.parsers.ccg.joint.sentences import NamedWord, TreebankSentence
from kbread.parsers.ccg.joint.supertagger import Supertagger
from kbread.parsers.ccg.joint.training import Stating, Tagged, train
from kbread.parsers.ccg.weak.lexicon import VERB, Lexeme
from kbread.parsers.reading.relations import LearnedRelation
from kbread.pipeline.corpora.treebanks import read_treebank

TRANSITIVE = r"(S[dcl]\NP)/NP"
ZEROS = Averaged.zeros().weights


def leaf(category, word):
    return f"(<L {category} X X {word} {category}>)"


def node(*children):
    return f"(<T S 0 {len(children)}> {' '.join(children)} )"


def treebank(folder, text):
    (folder / "trees").write_text(text)
    return read_treebank([folder / "trees"])


def dependencies(sentence):
    found = JointParser(sentence.categories).parse_gold(ZEROS, sentence).dependencies()
    return {(sentence.words[head], slot, sentence.words[argument]) for head, _, slot, argument in found}


def test_auto_trees_give_long_range_dependencies(tmp_path):
    clause = node(leaf(r"(NP\NP)/(S[dcl]/NP)", "that"), node(leaf("NP", "Bo"), leaf(TRANSITIVE, "baked")))
    conjoined = node(leaf("N", "buns"), node(leaf("conj", "and"), leaf("N", "pies")))
    [sentence] = treebank(tmp_path, f"ID=1\n{node(node(node(conjoined), clause), leaf('.', '.'))}\n")
    assert dependencies(sentence) == {
        *product(["that"], [1], ["buns", "pies"]),
        *product(["baked"], [2], ["buns", "pies"]),
        ("that", 2, "baked"),
        ("baked", 1, "Bo"),
    }


def test_columns_and_prolog_agree_and_auxiliaries_pass_their_subject(tmp_path):
    words = [("Bo", "np"), ("is", r"(s:dcl\np)/(s:ng\np)"), ("baking", r"s:ng\np")]
    [columns] = treebank(tmp_path, "# raw\n" + "".join(f"{w}\t_\t_\t_\t{c}\n" for w, c in words))
    one, two, three = (f"t({c}, '{w}', [from:0])" for w, c in words)
    [prolog] = treebank(tmp_path, f"ccg(1,\n ba(s,\n {one},\n fa(s\\np,\n {two},\n {three}))).\n")
    assert prolog.brackets == {(0, 3), (1, 3)}
    assert (
        dependencies(columns)
        == dependencies(prolog)
        == {("is", 1, "Bo"), ("is", 2, "baking"), ("baking", 1, "Bo")}
    )


@pytest.mark.parametrize(
    "text", [f"ID=1\n{node(leaf('N', 'Bo'))[:-1]}", f"ID=1\n{leaf('(N', 'Bo')}", "Bo\t_\t_\t_\tn\nsings\t_"]
)
def test_a_broken_treebank_names_its_line(tmp_path, text):
    with pytest.raises(KbreadError, match="trees, line 2"):
        treebank(tmp_path, text)


@pytest.fixture(scope="module")
def tagged():
    sentences = [
        TreebankSentence([who, verb, *rest], ["NP", TRANSITIVE, *categories])
        for who, verb in product(["Ada", "Bo", "Cy", "Di", "Ed", "Flo"], ["owns", "likes", "sold", "made"])
        for rest, categories in [
            (["Acme", "."], ["NP", "."]),
            (["a", "shop", "."], ["NP/N", "N", "."]),
            (["Acme", "and", "Zeta"], ["NP", "CONJ", "NP"]),
        ]
    ] * 3
    tagger, tags = Supertagger.train(sentences, np.random.default_rng(0))
    return tagger, list(map(Tagged, sentences, tags))


def test_syntax_is_learned_and_backs_off_to_skipping(tagged):
    tagger, examples = tagged
    parser = JointParser(tagger.categories)
    weights, _ = train(parser, examples, [], np.random.default_rng(0))
    sentence = TreebankSentence(["Gus", "owns", "a", "mill", "."])
    found = parser.parse(weights, sentence, tagger([sentence])[0])
    assert found.whole
    assert found.categories() == ["NP", TRANSITIVE, "NP/N", "N", "."]
    certain = np.where(np.array(tagger.categories) == np.array([["NP"], ["NP"]]), 0.0, -99.0)
    assert not parser.parse(weights, TreebankSentence(["Ada", "Bo"]), certain).whole


@pytest.mark.parametrize("fixed_syntax", [False, True], ids=["asp", "pipeline"])
def test_the_semantic_objective_finds_the_verb_that_states_the_beliefs(tagged, fixed_syntax):
    tagger, examples = tagged
    snapshot = Snapshot.build(Ontology((), (Relation("has", "has"),)), {"a": ["a"]}, {}, [])
    types = Types(snapshot, [LearnedRelation("has", 0, ["entity"], ())])
    lexemes = [Lexeme(verb, VERB, Meaning("has", (1, 2)), 5) for verb in ("owns", "likes")]
    parser = JointParser(tagger.categories).meaning(Semantics(lexemes, types))

    def named(sentence):
        names = {
            n: NamedWord(w, types.of_value("entity"), 0) for n, w in enumerate(sentence.words) if w.istitle()
        }
        return sentence._replace(names=names)

    bags = [
        [Stating(Tagged(named(sentence), tags), frozenset([(0, 0, 2)] * (sentence.words[1] == "owns")))]
        for sentence, tags in examples[::3]
    ]
    weights, _ = train(parser, [] if fixed_syntax else examples, bags, np.random.default_rng(0), fixed_syntax)
    owning, liking = (
        parser.parse(weights, own, tagger([own])[0])
        for own in (
            named(TreebankSentence(["Gus", verb, "Acme", "and", "Zeta"])) for verb in ("owns", "likes")
        )
    )
    assert owning.facts() == {(0, 0, 2), (0, 0, 4)}
    assert not liking.facts()
    [form] = owning.forms()
    assert form.show(closed=True).count("has(") == 2
    assert 'M(x, "Gus")' in form.show(closed=True)
