"""Reading real prose: on public benchmarks, and on paragraphs that nobody picked for their facts."""

_SETTINGS = "ablation dev spacy_model encoder distil"

EXPERIMENTS = {
    "open-text": ("open_text", "Read random, model-labelled Wikipedia paragraphs, with ablations", _SETTINGS),
    "cdr": ("cdr", "Read PubMed abstracts for chemicals that induce diseases, with ablations", _SETTINGS),
    "scier": ("scier", "Read papers for methods, tasks and data sets, with ablations", _SETTINGS),
    "knowledgenet": (
        "knowledgenet",
        "Read passages labelled by people, with ablations",
        f"{_SETTINGS} threshold",
    ),
    "few-facts": (
        "few_facts",
        "Start from three facts for each relation, or from none",
        f"{_SETTINGS} facts",
    ),
    "teaching": (
        "teaching",
        "Simulate a teacher, and plot F1 against the number of answers",
        "dev answers rounds careful",
    ),
    "text2kgbench": (
        "text2kgbench",
        "Read Wikipedia sentences under ten ontologies, with ablations",
        f"{_SETTINGS} threshold facts",
    ),
}
