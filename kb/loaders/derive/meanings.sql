-- People write words in tables where an ontology has ids. A word means the one relation, category or
-- entity of the other files that goes by it. If there are several, it stays a term of its own.

CREATE OR REPLACE TEMP TABLE mentioned AS
    WITH facts AS NOT MATERIALIZED (FROM stated_facts WHERE rowid NOT IN (SELECT statement FROM set_aside))
    SELECT kind, id, bool_and(is_table) AS is_word FROM (
        SELECT 'relation' AS kind, relation AS id, file FROM stated_facts
        UNION ALL SELECT 'entity', subject, file FROM facts
        UNION ALL SELECT 'entity', object, file FROM facts WHERE coalesce(datatype, 'entity') = 'entity'
        UNION ALL SELECT 'entity', entity, file FROM stated_categories
        UNION ALL SELECT 'entity', term, file FROM stated_axioms SEMI JOIN things USING (term)
        UNION ALL SELECT 'category', category, file FROM stated_categories
        UNION ALL SELECT 'relation', term, file FROM stated_axioms SEMI JOIN relation_axioms USING (axiom)
        UNION ALL SELECT 'relation', value, file FROM stated_axioms WHERE axiom = 'inverse'
        UNION ALL SELECT 'category', term, file FROM stated_axioms WHERE axiom IN ('category', 'parent')
        UNION ALL SELECT 'category', value, file FROM stated_axioms WHERE axiom IN ('domain', 'range', 'parent'))
    JOIN live_files USING (file) GROUP BY ALL;

-- NELL declares its relations as classes too, and what has only a name is an entity.
DELETE FROM mentioned
    WHERE kind = 'category' AND NOT is_word AND id IN (SELECT id FROM mentioned WHERE kind = 'relation');
INSERT INTO mentioned
    SELECT 'entity', term, bool_and(is_table) FROM stated_names JOIN live_files USING (file)
    ANTI JOIN mentioned ON id = term ANTI JOIN declared_terms USING (term) GROUP BY term;
UPDATE mentioned SET is_word = false WHERE kind = 'entity' AND is_word AND id IN (
    SELECT term FROM stated_names SEMI JOIN (FROM live_files WHERE NOT is_table) USING (file));

INSERT INTO meanings
    WITH words AS (
        SELECT kind, id AS word, squashed(regexp_replace(id, '^kind:', '')) AS key FROM mentioned
        WHERE is_word AND NOT regexp_matches(id, '^(\w+://|concept:|_:)') AND regexp_matches(id, '\pL')),
    -- A table of relations names what no ontology does.
    listed AS (SELECT unnest([term, value]) FROM stated_axioms SEMI JOIN (FROM live_files WHERE format = 'relations') USING (file)),
    terms AS (SELECT kind, id FROM mentioned WHERE NOT is_word),
    labels AS (
        SELECT kind, id, name FROM terms JOIN stated_names ON term = id
        SEMI JOIN (FROM live_files WHERE NOT is_table) USING (file)),
    bearers AS (
        SELECT kind, id, squashed(name) AS key, 1 AS rank FROM labels
        UNION ALL
        SELECT kind, id, squashed(name_in_id(if(kind = 'entity', id, regexp_replace(id, '^concept:', '')))), 2 FROM terms
        WHERE kind <> 'entity' OR (id NOT IN (SELECT id FROM labels) AND NOT is_opaque(id))
        UNION ALL
        SELECT kind, word, key, 3 FROM words WHERE kind <> 'entity' AND word IN (FROM listed)),
    -- One row for each key, however many bear it.
    best_bearers AS (
        SELECT kind, key, min(id) AS id
        FROM (FROM bearers SEMI JOIN words USING (kind, key) QUALIFY rank = min(rank) OVER (PARTITION BY kind, key))
        GROUP BY ALL HAVING count(DISTINCT id) = 1)
    SELECT kind, word, id, key FROM words JOIN best_bearers USING (kind, key);

UPDATE live_axioms SET term = meant FROM meanings_of('relation') WHERE term = word;
UPDATE live_axioms SET value = meant FROM meanings_of('category') WHERE value = word AND axiom IN ('domain', 'range');

DROP TABLE mentioned;
