"""Reading real prose, on two public benchmarks."""

EXPERIMENTS = {
    "knowledgenet": (
        "knowledgenet",
        "Read passages labelled by people, with ablations",
        "ablation dev spacy_model",
    ),
    "text2kgbench": (
        "text2kgbench",
        "Read Wikipedia sentences under ten ontologies, with ablations",
        "ablation dev spacy_model",
    ),
}
