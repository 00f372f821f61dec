-- Find the ids and values that the changed files can bear on, and hide all stated rows but theirs.

CREATE OR REPLACE TEMP TABLE changed_facts AS FROM stated_facts JOIN changed_files USING (file);

CREATE OR REPLACE TEMP TABLE scope AS
    WITH names_given AS MATERIALIZED (FROM stated_names SEMI JOIN changed_files USING (file)),
    named AS MATERIALIZED (
        SELECT unnest([subject, object, unit]) AS id FROM changed_facts
        UNION SELECT term FROM names_given
        UNION SELECT entity FROM stated_categories SEMI JOIN changed_files USING (file)),
    -- What a word of a table means depends on everything that goes by it.
    keys AS MATERIALIZED (
        SELECT unnest([squashed(name_in_id(id)), squashed(regexp_replace(id, '^kind:', ''))]) AS key FROM named
        UNION SELECT squashed(name) FROM names_given),
    -- The ids of these can go by a word that `names` does not list for them.
    unlisted AS (
        SELECT term AS id, name FROM stated_names SEMI JOIN (FROM live_files WHERE selective OR is_table) USING (file)
        UNION ALL SELECT entity, NULL FROM stated_categories SEMI JOIN (FROM live_files WHERE selective) USING (file)),
    namesakes AS MATERIALIZED (
        FROM named
        UNION SELECT entity FROM names WHERE replace(key, ' ', '') IN (FROM keys)
        UNION SELECT id FROM unlisted WHERE squashed(name) IN (FROM keys) OR squashed(name_in_id(id)) IN (FROM keys)
        UNION SELECT meant FROM word_meanings SEMI JOIN keys USING (key) WHERE kind = 'entity')
    SELECT id, key_of(id) AS entity_key FROM (
        FROM namesakes UNION SELECT word FROM word_meanings SEMI JOIN namesakes ON id = meant WHERE kind = 'entity')
    WHERE id IS NOT NULL;

CREATE OR REPLACE TEMP TABLE ontology_terms AS
    SELECT unnest([term, if(axiom IN ('phrase', 'description', 'datatype'), NULL, value)]) AS id FROM live_axioms
    UNION SELECT id FROM relation_forms UNION SELECT id FROM categories;

-- One row with no entity stands for each relation and category of each file, so that words can mean them.
CREATE TEMP TABLE stated_facts AS
    WITH ids AS (SELECT id FROM scope),
    found AS (
        SELECT rowid AS n, * FROM stated_facts WHERE subject IN (FROM ids)
        UNION SELECT rowid, * FROM stated_facts WHERE object IN (FROM ids))
    SELECT * EXCLUDE (n) FROM (
        FROM found UNION ALL BY NAME SELECT DISTINCT file, relation, '' AS subject, 'string' AS datatype FROM stated_facts)
    ORDER BY n;
CREATE TEMP TABLE stated_categories AS
    SELECT * EXCLUDE (n) FROM (
        SELECT rowid AS n, * FROM stated_categories WHERE entity IN (SELECT id FROM scope)
        UNION ALL BY NAME SELECT DISTINCT file, category, '' AS entity FROM stated_categories)
    ORDER BY n;
CREATE TEMP TABLE stated_names AS
    FROM stated_names WHERE term IN (
        SELECT id FROM scope UNION FROM ontology_terms
        UNION SELECT relation FROM stated_facts UNION SELECT category FROM stated_categories)
    ORDER BY rowid;

SELECT EXISTS (FROM scope WHERE id = '' OR id IN (FROM ontology_terms) OR in_schema_org(id))
    -- What a fact about a class is taken for depends on its object.
    OR EXISTS (FROM stated_facts SEMI JOIN ontology_terms ON id = subject)
    -- Which id of several is kept depends on what is said of each.
    OR EXISTS (FROM merge_verdicts WHERE accepted AND (entity IN (SELECT id FROM scope) OR other IN (SELECT id FROM scope)))
    -- Freebase's mediators, and the facts that they give.
    OR EXISTS (FROM changed_files WHERE format = 'freebase')
    OR EXISTS (FROM stated_categories SEMI JOIN changed_files USING (file) WHERE category LIKE '%/common.topic')
    OR EXISTS (
        FROM (SELECT unnest([subject, if(datatype = 'entity', object, NULL)]) AS id
              FROM stated_facts SEMI JOIN (FROM live_files WHERE format = 'freebase') USING (file))
        SEMI JOIN scope USING (id) ANTI JOIN rows_of_entities('entities', 'scope') USING (id));
