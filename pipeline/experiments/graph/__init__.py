"""Experiments on the graph: merging entities, and inferring facts."""

EXPERIMENTS = {
    "concept-resolver": (
        "concept_resolver",
        "Cluster the names of ReVerb45K, beside two baselines.",
        "dev seeds threshold",
    ),
    "path-ranking": (
        "path_ranking",
        "Infer held-out facts of NELL and FB15k-237, with and without text.",
        "data dev hide_parallel paths restart spikiness",
    ),
}
