-- The latest inferences that still hold: some path of theirs still stands, and no belief states or rules them out.

CREATE OR REPLACE TEMP MACRO kept_id(entity) AS coalesce((SELECT kept FROM merged_entities WHERE id = entity), entity);

CREATE OR REPLACE TEMP TABLE latest_inferences AS
    SELECT inferences.rowid AS inference, kept_id(subject) AS subject, relation, kept_id(object) AS object, confidence, paths, run
    FROM inferences SEMI JOIN (SELECT relation, max(run) AS run FROM inferred_relations GROUP BY relation) USING (relation, run);

CREATE OR REPLACE TEMP VIEW believed_both_ways AS
    SELECT subject, relation, object FROM beliefs
    UNION ALL
    SELECT object, relation, subject FROM beliefs WHERE relation IN (SELECT id FROM relations WHERE is_symmetric);

INSERT INTO inferred_candidates
    WITH listed AS (
        SELECT inference, generate_subscripts(paths, 1) AS place, unnest(paths) AS path FROM latest_inferences),
    steps AS (
        SELECT inference, place, kept_id(step.subject) AS subject, step.relation, kept_id(step.object) AS object
        FROM (SELECT inference, place, unnest(path.beliefs) AS step FROM listed)),
    standing_paths AS (
        SELECT inference, list(path.words ORDER BY place) AS words FROM listed
        ANTI JOIN (FROM steps ANTI JOIN believed_both_ways USING (subject, relation, object)) USING (inference, place)
        GROUP BY inference),
    present AS (SELECT id FROM entities UNION ALL SELECT id FROM learned_entities),
    open AS (
        SELECT if(is_symmetric, least(subject, object), subject) AS one, relation,
               if(is_symmetric, greatest(subject, object), object) AS other, confidence, words, run
        FROM latest_inferences AS own JOIN standing_paths USING (inference) JOIN relations ON id = relation
        WHERE subject <> object AND subject IN (FROM present) AND object IN (FROM present)
          AND (subject, relation, object) NOT IN (SELECT (subject, relation, object) FROM believed_both_ways)
          AND (one, relation, other) NOT IN (SELECT (subject, relation, object) FROM current_verdicts)
          AND NOT (is_functional AND (subject, relation) IN (SELECT (subject, relation) FROM believed_both_ways))
          AND NOT (is_inverse_functional AND (object, relation) IN (SELECT (object, relation) FROM believed_both_ways))
          AND NOT EXISTS (
              FROM believed_both_ways AS rival JOIN relation_exclusions AS exclusion ON exclusion.excluded = rival.relation
              WHERE (rival.subject, exclusion.relation, rival.object) = (own.subject, own.relation, own.object)))
    FROM open QUALIFY row_number() OVER (PARTITION BY one, relation, other ORDER BY confidence DESC, words) = 1;
