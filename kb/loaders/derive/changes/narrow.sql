-- Once the words' meanings are known, keep only the facts that the changed ones could repeat, and hide the derived tables.

DELETE FROM meanings WHERE kind = 'entity' AND word NOT IN (SELECT id FROM scope);
CREATE OR REPLACE TEMP TABLE former_meanings AS
    FROM word_meanings WHERE kind <> 'entity' OR word IN (SELECT id FROM scope);

CREATE OR REPLACE TEMP TABLE words_that_stay AS
    SELECT kind, word FROM (
        SELECT unnest(['relation', 'entity', 'entity']) AS kind, unnest([relation, subject, object]) AS word, file FROM stated_facts
        UNION ALL SELECT unnest(['entity', 'category']), unnest([entity, category]), file FROM stated_categories
        UNION ALL SELECT 'entity', term, file FROM stated_names
        UNION ALL SELECT unnest(['relation', 'category', 'relation', 'category']), unnest([term, term, value, value]), file FROM stated_axioms)
    SEMI JOIN live_files USING (file) ANTI JOIN changed_files USING (file);

CREATE OR REPLACE TEMP TABLE changed_usage AS
    SELECT coalesce(if(has_come, fresh.meant, former.meant), relation) AS relation, kind_of(object, datatype) AS kind,
           if(has_come, 1, -1) AS count
    FROM changed_facts LEFT JOIN meanings_of('relation') AS fresh ON fresh.word = relation
    LEFT JOIN (FROM former_meanings WHERE kind = 'relation') AS former ON former.word = relation;
CREATE OR REPLACE TEMP TABLE changed_forms AS
    FROM relation_forms WHERE relation IN (SELECT relation FROM relation_forms WHERE id IN (SELECT relation FROM changed_usage));
CREATE OR REPLACE TEMP TABLE former_usage AS FROM relation_usage;
CREATE TEMP TABLE relation_usage AS
    SELECT relation, kind, sum(count)::BIGINT AS count FROM (FROM former_usage UNION ALL FROM changed_usage)
    GROUP BY ALL HAVING sum(count) > 0;

-- A belief is derived again if it has a changed relation, and both its ends are in scope.
DELETE FROM stated_categories WHERE entity = '';
DELETE FROM stated_facts WHERE subject NOT IN (SELECT id FROM scope) OR object NOT IN (SELECT id FROM scope) OR relation NOT IN (
    SELECT id FROM changed_forms UNION ALL SELECT word FROM meanings_of('relation') SEMI JOIN changed_forms ON id = meant);
CREATE OR REPLACE TEMP MACRO is_derived_again(subject, stored_relation, object) AS
    subject IN (SELECT id FROM scope) AND stored_relation IN (SELECT relation FROM changed_forms)
    AND object IN (SELECT id FROM scope);

CREATE OR REPLACE TEMP VIEW stated_members AS
    SELECT entity, category FROM entity_categories WHERE stated UNION ALL SELECT entity, category FROM implied_types;
CREATE OR REPLACE TEMP TABLE former_members AS
    SELECT entity, category FROM rows_of_entities('entity_categories', 'scope') WHERE stated
    UNION ALL SELECT entity, category FROM implied_types SEMI JOIN scope ON id = entity;
INSERT INTO members_elsewhere
    SELECT category, sum(size) FROM (
        SELECT category, count(*) AS size FROM stated_members GROUP BY category
        UNION ALL SELECT category, -1 FROM former_members)
    GROUP BY category;

-- The other beliefs still show which entities there are, and their kinds.
CREATE TEMP TABLE imported_beliefs AS
    FROM (FROM facts_around('imported_beliefs', 'scope') UNION FROM imported_beliefs WHERE unit IN (SELECT id FROM scope)) AS belief
    WHERE NOT is_derived_again(belief.subject, belief.relation, belief.object);
CREATE TEMP TABLE entities AS FROM entities LIMIT 0;
CREATE TEMP TABLE names AS FROM names LIMIT 0;
CREATE TEMP TABLE entity_categories AS FROM entity_categories LIMIT 0;
CREATE TEMP TABLE implied_types AS FROM implied_types LIMIT 0;
CREATE TEMP TABLE same_entities AS FROM same_entities LIMIT 0;
CREATE TEMP TABLE imported_version AS FROM imported_version LIMIT 0;

SELECT EXISTS (
        FROM ((FROM meanings EXCEPT FROM former_meanings) UNION ALL (FROM former_meanings EXCEPT FROM meanings))
        SEMI JOIN words_that_stay USING (kind, word))
    OR EXISTS (FROM changed_usage WHERE relation NOT IN (SELECT id FROM changed_forms))
    OR EXISTS (FROM changed_facts WHERE relation IN (SELECT term FROM live_axioms WHERE axiom = 'identifier'))
    OR EXISTS (FROM changed_forms WHERE contains(id, '..')) AND EXISTS (FROM live_files WHERE format = 'freebase');
