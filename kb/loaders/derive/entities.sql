-- Give each entity its names and categories.

-- Among names of one rank the fullest is preferred, but "Japan" to "Japanese". The prefix makes one string of the sort key.
CREATE OR REPLACE TEMP MACRO by_preference(rank, name) AS
    chr(65 + rank) || chr(127 - if(
        (suffix(name, 'ian') OR suffix(name, 'ese') OR suffix(name, 'ish')) AND NOT contains(name, ' '),
        1, least(length(name), 126))::INTEGER) || name;

CREATE OR REPLACE TEMP TABLE keyed_names AS
    SELECT term AS entity, name_key(name) AS key, min(by_preference(rank, name)) AS best
    FROM live_names SEMI JOIN found_ids ON id = term GROUP BY ALL;

-- An entity that no file names goes by its id. In an IRI, "MarieCurie" is also "Marie Curie".
INSERT INTO keyed_names
    WITH unnamed AS (
        SELECT id, coalesce(nullif(name_in_id(id), ''), id) AS name
        FROM found_ids ANTI JOIN keyed_names ON entity = id WHERE NOT is_opaque(id))
    SELECT id, name_key(name), by_preference(21, name) FROM unnamed
    UNION ALL
    SELECT id, name_key(spaced), by_preference(20, spaced) FROM (
        SELECT id, regexp_replace(name, '(\p{Ll}{2})(\p{Lu})', '\1 \2', 'g') AS spaced
        FROM unnamed WHERE id LIKE '%://%' AND name NOT LIKE '% %' AND spaced <> name);

UPDATE same_entities SET name = substr(best, 3)
    FROM (SELECT entity, min(best) AS best FROM keyed_names SEMI JOIN same_entities ON id = entity GROUP BY entity) WHERE entity = id;

-- The names of a merged id come one rank after those of the kept one.
CREATE OR REPLACE TEMP TABLE pooled_names AS
    SELECT coalesce(kept, entity) AS entity, key, min(if(kept IS NULL, best, chr(ord(best) + 1) || best[2:])) AS best
    FROM keyed_names LEFT JOIN same_entities ON id = entity
    WHERE entity IN (SELECT unnest([id, kept]) FROM same_entities) GROUP BY ALL;
DELETE FROM keyed_names WHERE entity IN (SELECT unnest([id, kept]) FROM same_entities);
INSERT INTO keyed_names FROM pooled_names;

INSERT INTO names SELECT entity, substr(best, 3), key FROM keyed_names WHERE key <> '';

INSERT INTO entities
    SELECT id, coalesce(substr(best, 3), id), run, key_of(id)
    FROM found_entities LEFT JOIN (SELECT entity AS id, min(best) AS best FROM keyed_names GROUP BY id) USING (id);

-- An entity with no stated category takes those that its relations ask for.
CREATE OR REPLACE TEMP TABLE weighed AS
    SELECT entity, category, true AS stated, max(confidence) AS weight FROM memberships
    SEMI JOIN categories ON id = category GROUP BY ALL;

INSERT INTO weighed
    SELECT entity, category, false, count(*) FROM (
        SELECT subject AS entity, domain AS category FROM imported_beliefs JOIN relations ON id = relation
        UNION ALL
        SELECT object, range FROM imported_beliefs JOIN relations ON id = relation
        WHERE imported_beliefs.datatype = 'entity')
    ANTI JOIN weighed USING (entity) WHERE category IS NOT NULL GROUP BY ALL;

CREATE OR REPLACE TEMP TABLE several AS SELECT entity FROM weighed GROUP BY entity HAVING count(*) > 1;

INSERT INTO entity_categories SELECT entity, category, stated, 1, key_of(entity) FROM weighed ANTI JOIN several USING (entity);

CREATE OR REPLACE TEMP TABLE ranked AS
    WITH rivals AS (FROM weighed SEMI JOIN several USING (entity)),
    depths AS (SELECT category, count(*) AS depth FROM category_ancestors GROUP BY category),
    sizes AS (
        SELECT category, sum(size) AS size
        FROM (SELECT category, stated::INTEGER AS size FROM weighed UNION ALL FROM members_elsewhere) GROUP BY category),
    -- Categories in a cycle are equally deep, and none implies another away.
    above AS (
        SELECT category, ancestor FROM category_ancestors JOIN depths USING (category)
        JOIN (SELECT category AS ancestor, depth AS height FROM depths) USING (ancestor) WHERE height < depth)
    SELECT entity, category, stated,
           row_number() OVER (PARTITION BY entity ORDER BY weight DESC, depth DESC, if(stated, size, 0), category) AS rank
    FROM rivals ANTI JOIN (SELECT entity, ancestor AS category FROM rivals JOIN above USING (category)) USING (entity, category)
    JOIN depths USING (category) JOIN sizes USING (category);

INSERT INTO entity_categories SELECT *, key_of(entity) FROM ranked WHERE stated;

-- A guess that the best guess excludes is dropped.
INSERT INTO entity_categories
    WITH guesses AS (FROM ranked WHERE NOT stated),
    rivals AS (
        SELECT entity, best.category AS best, other.category
        FROM guesses AS best JOIN guesses AS other USING (entity) WHERE best.rank = 1 AND other.rank > 1),
    clashes AS (
        SELECT pair.* FROM (SELECT DISTINCT best, category FROM rivals) AS pair
        JOIN category_ancestors AS a ON a.category = pair.best
        JOIN category_ancestors AS b ON b.category = pair.category
        SEMI JOIN category_exclusions AS x ON x.category = a.ancestor AND x.excluded = b.ancestor)
    SELECT entity, category, stated, row_number() OVER (PARTITION BY entity ORDER BY rank), key_of(entity)
    FROM guesses ANTI JOIN (FROM rivals SEMI JOIN clashes USING (best, category)) USING (entity, category);

INSERT INTO implied_types
    SELECT entity, category FROM (FROM weighed WHERE stated) SEMI JOIN several USING (entity)
    ANTI JOIN entity_categories USING (entity, category)
    UNION
    SELECT coalesce(kept, entity), category FROM live_categories SEMI JOIN found_ids ON found_ids.id = entity
    LEFT JOIN same_entities ON same_entities.id = entity WHERE category IN (FROM top_categories);

INSERT INTO imported_version
    SELECT md5(coalesce(string_agg(part, ' ' ORDER BY part), '')) FROM (
        SELECT fingerprint AS part FROM current_files
        UNION ALL SELECT entity || '=' || other FROM merge_verdicts WHERE accepted);

DROP TABLE found_entities; DROP TABLE memberships; DROP TABLE edges;
DROP TABLE keyed_names; DROP TABLE weighed; DROP TABLE several; DROP TABLE ranked;
