-- Put what was derived for the entities in scope in the place of their former rows.

DELETE FROM imported_beliefs WHERE rowid IN (
    WITH around AS MATERIALIZED (SELECT rowid AS n, * FROM imported_beliefs WHERE subject_key IN (SELECT entity_key FROM scope))
    SELECT n FROM around WHERE is_derived_again(around.subject, around.relation, around.object));
INSERT INTO imported_beliefs
    FROM fresh_imported_beliefs AS belief WHERE is_derived_again(belief.subject, belief.relation, belief.object);

DELETE FROM entities WHERE entity_key IN (SELECT entity_key FROM scope);
INSERT INTO entities FROM fresh_entities;
DELETE FROM entity_categories WHERE entity_key IN (SELECT entity_key FROM scope);
INSERT INTO entity_categories FROM fresh_entity_categories SEMI JOIN scope ON id = entity;
DELETE FROM names WHERE entity IN (SELECT id FROM scope);
INSERT INTO names FROM fresh_names;
DELETE FROM implied_types WHERE entity IN (SELECT id FROM scope);
INSERT INTO implied_types FROM fresh_implied_types;

DELETE FROM word_meanings WHERE kind <> 'entity' OR word IN (SELECT id FROM scope);
INSERT INTO word_meanings FROM meanings;
DELETE FROM relation_usage;
INSERT INTO relation_usage FROM fresh_relation_usage;
DELETE FROM imported_version;
INSERT INTO imported_version FROM fresh_imported_version;
