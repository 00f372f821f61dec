"""What the reranker sees of a hybrid tree, and what a person sees."""

from collections import Counter
from collections.abc import Sequence

from ..interface import Tree
from .decoding import HybridTree


def hybrid_sequences(tree: HybridTree) -> tuple[list[list[int]], list[list[int]]]:
    """For each node: what it emits in order (a word's position, or ~child), and all positions below it."""
    emitted: list[list[int]] = [[] for _ in tree.labels]
    for position, owner in enumerate(tree.owners):
        emitted[owner].append(position)
    below = [list(positions) for positions in emitted]
    for node in reversed(range(len(emitted))):
        for child in tree.children[node]:
            below[node] += below[child]
            emitted[node].append(~child)
        emitted[node].sort(key=lambda item: item if item >= 0 else min(below[~item], default=0))
    return emitted, below


def features(tree: HybridTree, tokens: Sequence[str]) -> Counter[str]:
    """Lu et al.'s five templates, and some on function symbols alone, which recur more often."""
    emitted, below = hybrid_sequences(tree)
    symbols = [p.symbol if p.slots else p.category for p in tree.productions]
    found = []
    for node, label in enumerate(tree.labels):
        symbol = symbols[node]
        words = [tokens[item] for item in emitted[node] if item >= 0]
        rule = " ".join(tokens[item] if item >= 0 else "_" for item in emitted[node])
        children = " ".join(tree.labels[child] for child in tree.children[node])
        found += [f"rule {label} {rule}", f"expanded {label} {rule} {children}", f"has {label}"]
        found += [f"below {label} {tokens[position]}" for position in below[node]]
        found += [f"word {symbol} {word}" for word in words] or [f"silent {symbol}", "silent"]
        if below[node] and (start := min(below[node])):
            found.append(f"after {label} {tokens[start - 1]}")
        for child in tree.children[node]:
            pair = f"{label} {tree.labels[child]}"
            found.append(f"child {pair}")
            found += [f"two {pair} {tokens[item]}" for item in emitted[child] if item >= 0]
            found += [f"above {symbol} {symbols[child]} {word}" for word in words]
            for grandchild in tree.children[child]:
                found.append(f"chain {symbol} {symbols[child]} {symbols[grandchild]}")
                found += [f"grandchild {label} {tokens[item]}" for item in emitted[grandchild] if item >= 0]
    found += [
        f"anywhere {symbol} {token}" for symbol in sorted(set(symbols)) for token in sorted(set(tokens))
    ]
    return Counter(found)


def shown(tree: HybridTree, words: Sequence[str]) -> Tree:
    emitted, _ = hybrid_sequences(tree)

    def subtree(node: int) -> Tree:
        items = tuple(words[item] if item >= 0 else subtree(~item) for item in emitted[node])
        return Tree(str(tree.productions[node]), items)

    return subtree(0)
