"""The words that keep a clause from being asserted, in lists as `Tokens.among` takes them."""

_CONTRACTED = "is was are were does did do has have had wo ca could would should must might need ai sha"
_CONTRACTIONS = [f"{verb}n't" for verb in _CONTRACTED.split()]

# "No" is left to each reader, since it negates only in some places: "no longer", but "No. 5".
NEGATIONS = " ".join(["not never neither nor cannot nobody none", *_CONTRACTIONS])
MODALS = "could might may should"
# These often state a fact all the same: "would later found", "must pay".
WEAK_MODALS = "would must"
CONDITIONS = "if unless whether suppose supposing imagine"
DENIALS = """deny denies denied denying doubt doubts doubted falsely wrongly mistakenly erroneously
    incorrectly untrue disproved refuted allegedly supposedly rumored rumoured"""
NOT_REALLY = "honorary alleged supposed purported putative fake"
DENIED_CLAIMS = "false myth rumor rumors rumour rumours hoax"
# These withhold the clause that they govern ("plans to buy"), and not their own ("planned the city").
WISHES = """hope hopes hoped hoping wish wishes wished wishing want wants wanted wanting dream dreams
    dreamed dreamt plan plans planned planning intend intends intended try tries tried trying attempted aims
    aimed failed fails refused refuses declined declines engaged"""

APOSTROPHES = "'’´`ʼ"

_PLAIN_APOSTROPHES = str.maketrans(dict.fromkeys(APOSTROPHES, "'"))
_RESPELLINGS = {
    "n't": "not",  # from text that was tokenised before: "is n't"
    **{word: word for word in ("not", "never", "cannot", *_CONTRACTIONS)},
    **{word.replace("'", ""): word for word in _CONTRACTIONS},
    # What "wasn ' t" leaves, where that is no word.
    **{word[:-2]: word for word in _CONTRACTIONS if word not in ("don't", "haven't", "won't", "can't")},
}


def usual_spelling(word: str) -> str:
    """Return a word with plain apostrophes, and a negation such as "NOT" or "wasnt" as NEGATIONS has it."""
    if len(word) > 1 and not (word.isascii() and word.isalpha()):
        word = word.translate(_PLAIN_APOSTROPHES)
    # A word with one capital may be a name: Cant, Shan.
    return _RESPELLINGS.get(word.lower(), word) if word.islower() or word.isupper() else word
