-- Remember all that promotion uses of the imported knowledge, with a hash for each row.

CREATE OR REPLACE TEMP VIEW imported_terms AS
    SELECT 'relation' AS kind, id, hash(id, domain, range, is_symmetric, is_functional, is_inverse_functional, is_irreflexive) AS digest FROM relations
    UNION ALL SELECT 'relation', unnest([id, relation]), hash('form', id, relation, flipped) FROM relation_forms
    UNION ALL SELECT 'relation', relation, hash('excludes', relation, excluded) FROM relation_exclusions
    UNION ALL SELECT 'category', category, hash('under', category, ancestor) FROM category_ancestors
    UNION ALL SELECT 'category', category, hash('excludes', category, excluded) FROM category_exclusions;

-- An id's standing says whether it is an entity, and which.
CREATE OR REPLACE TEMP VIEW imported_entities AS
    FROM (SELECT entity_key, true AS is_standing, 0::UBIGINT AS digest FROM entities
          UNION ALL SELECT entity_key, true, hash(kept) FROM same_entities
          UNION ALL SELECT entity_key, false, hash(category, stated) FROM entity_categories) AS facet
    WHERE is_watched_entity_key(facet.entity_key);

CREATE OR REPLACE TEMP VIEW imported_facts AS
    SELECT subject, relation, object, datatype, subject_key, object_key, confidence FROM imported_beliefs
    WHERE is_watched_entity_key(subject_key);

CREATE OR REPLACE TEMP TABLE former_imported_terms AS FROM imported_terms;
CREATE OR REPLACE TEMP TABLE former_imported_entities AS FROM imported_entities;
CREATE OR REPLACE TEMP TABLE former_imported_facts AS FROM imported_facts;

-- And what else the reader uses.
CREATE OR REPLACE TEMP VIEW imported_names AS
    SELECT entity, key, NULL AS preferred FROM names WHERE is_watched_id(entity)
    UNION ALL SELECT id, '', name FROM entities WHERE is_watched_entity_key(entities.entity_key);
CREATE OR REPLACE TEMP VIEW ontology_wording AS
    SELECT sum(digest) FROM (
        SELECT hash(relations) AS digest FROM relations UNION ALL SELECT hash(categories) FROM categories
        UNION ALL SELECT hash(relation_parents) FROM relation_parents);

CREATE OR REPLACE TEMP TABLE former_imported_names AS FROM imported_names;
SET VARIABLE former_wording = (FROM ontology_wording);
SET VARIABLE former_version = (FROM imported_version);
