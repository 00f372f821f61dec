"""Experiments on the graph: merging entities, and inferring facts."""

EXPERIMENTS = {
    "concept-resolver": ("concept_resolver", "Cluster the names of ReVerb45K, beside two baselines."),
    "path-ranking": ("path_ranking", "Infer held-out facts of NELL and FB15k-237, with and without text."),
}
