"""The HDP semantic grammar (Saparov et al.), for any formalism: training, parsing and generation."""

from .distributions import Learned
from .forest import Forest
from .formalism import Distribution, Feature, Formalism, Function, SemanticPrior, UniformPrior
from .generation import Generator, Wording
from .model import Derivation, Grammar
from .parser import Analyses, Parser
from .sampler import Example, Sampler
from .search import Analysis, Limits

__all__ = [
    "Analyses",
    "Analysis",
    "Derivation",
    "Distribution",
    "Example",
    "Feature",
    "Forest",
    "Formalism",
    "Function",
    "Generator",
    "Grammar",
    "Learned",
    "Limits",
    "Parser",
    "Sampler",
    "SemanticPrior",
    "UniformPrior",
    "Wording",
]
