"""The HDP semantic grammar (Saparov et al.), for any formalism: training, parsing and generation."""

from .distributions import Learned
from .forest import Forest
from .formalism import Distribution, Feature, Formalism, Function, SemanticPrior, UniformPrior
from .generation import Generator, Wording
from .model import Derivation, Grammar
from .parser import Analyses, GrammarParser
from .sampler import DerivationSampler, Example
from .search import Limits, ScoredDerivation

__all__ = [
    "Analyses",
    "Derivation",
    "DerivationSampler",
    "Distribution",
    "Example",
    "Feature",
    "Forest",
    "Formalism",
    "Function",
    "Generator",
    "Grammar",
    "GrammarParser",
    "Learned",
    "Limits",
    "ScoredDerivation",
    "SemanticPrior",
    "UniformPrior",
    "Wording",
]
