-- What ingest stores. The first part is what each file said, as it said it. The second part is
-- derived from the first by kb.loaders.derive, so the order of files never matters and undoing an
-- ingest is a recomputation.

-- The twin of kb.values.name_key.
CREATE MACRO name_key(name) AS
    trim(regexp_replace(
        replace(lower(strip_accents(replace(name, chr(0), ' '))), chr(962), chr(963)),  -- final sigma
        '[^\pL\pN+#]+', ' ', 'g'));

CREATE TABLE ingested_files (
    id INTEGER NOT NULL,
    path VARCHAR NOT NULL,
    fingerprint VARCHAR NOT NULL,  -- of the content and of the options that it was read with
    format VARCHAR NOT NULL,
    selective BOOLEAN NOT NULL,  -- read with a filter, so only what takes part in a fact is an entity
    rows_read BIGINT NOT NULL,
    rows_loaded BIGINT NOT NULL,
    rows_filtered BIGINT NOT NULL,
    rows_rejected BIGINT NOT NULL,
    run INTEGER NOT NULL
);

-- A changed file replaces its earlier version, whose rows stay so that the change can be undone.
CREATE VIEW current_files AS
    SELECT * FROM ingested_files QUALIFY id = max(id) OVER (PARTITION BY path);

CREATE TABLE ingest_rejects (file INTEGER NOT NULL, line BIGINT, reason VARCHAR NOT NULL, text VARCHAR NOT NULL);

CREATE TABLE stated_facts (
    file INTEGER NOT NULL,
    subject VARCHAR NOT NULL,
    relation VARCHAR NOT NULL,
    object VARCHAR NOT NULL,
    datatype VARCHAR,  -- NULL where the file does not say whether the object is an entity or a value
    confidence DOUBLE NOT NULL,
    source VARCHAR,
    iteration INTEGER
);

CREATE TABLE stated_names (
    file INTEGER NOT NULL,
    term VARCHAR NOT NULL,  -- an entity, a category or a relation
    name VARCHAR NOT NULL,
    rank TINYINT NOT NULL  -- the lowest is preferred
);

CREATE TABLE stated_categories (
    file INTEGER NOT NULL,
    entity VARCHAR NOT NULL,
    category VARCHAR NOT NULL,
    confidence DOUBLE NOT NULL
);

-- The ontology, in the words of kb.loaders.statements.Axiom.
CREATE TABLE stated_axioms (
    file INTEGER NOT NULL,
    term VARCHAR NOT NULL,
    axiom VARCHAR NOT NULL,
    value VARCHAR
);

-- Derived tables. `run` is the earliest ingest that stated the row.

CREATE TABLE categories (id VARCHAR NOT NULL, label VARCHAR NOT NULL);
CREATE TABLE category_parents (category VARCHAR NOT NULL, parent VARCHAR NOT NULL);
-- Each category with itself and all above it.
CREATE TABLE category_ancestors (category VARCHAR NOT NULL, ancestor VARCHAR NOT NULL);
-- Both ways round. Descendants inherit an exclusion, and are not listed.
CREATE TABLE category_exclusions (category VARCHAR NOT NULL, excluded VARCHAR NOT NULL);

-- Only in the direction in which facts are stored: an inverse has no row of its own.
CREATE TABLE relations (
    id VARCHAR NOT NULL,
    label VARCHAR NOT NULL,
    domain VARCHAR,
    range VARCHAR,
    datatype VARCHAR NOT NULL,  -- entity, date, number or string
    inverse VARCHAR,
    is_symmetric BOOLEAN NOT NULL,
    is_functional BOOLEAN NOT NULL,
    is_inverse_functional BOOLEAN NOT NULL,
    is_irreflexive BOOLEAN NOT NULL,
    phrases VARCHAR[] NOT NULL
);
-- Every relation id, inverses too, with the stored relation that it stands for.
CREATE TABLE relation_forms (
    id VARCHAR NOT NULL,
    label VARCHAR NOT NULL,
    relation VARCHAR NOT NULL,
    flipped BOOLEAN NOT NULL
);
-- Between stored relations that run the same way. Exclusions are listed both ways round.
CREATE TABLE relation_parents (relation VARCHAR NOT NULL, parent VARCHAR NOT NULL);
CREATE TABLE relation_exclusions (relation VARCHAR NOT NULL, excluded VARCHAR NOT NULL);

CREATE TABLE entities (id VARCHAR NOT NULL, name VARCHAR NOT NULL, run INTEGER NOT NULL);
-- One row for each entity and key.
CREATE TABLE names (entity VARCHAR NOT NULL, name VARCHAR NOT NULL, key VARCHAR NOT NULL);
-- Without ancestors. An entity's categories are all stated or all inferred; rank 1 is the most telling.
CREATE TABLE entity_categories (
    entity VARCHAR NOT NULL,
    category VARCHAR NOT NULL,
    stated BOOLEAN NOT NULL,
    rank INTEGER NOT NULL
);

-- One row for each fact, in its stored form. A symmetric fact has subject <= object.
CREATE TABLE imported_beliefs (
    subject VARCHAR NOT NULL,
    relation VARCHAR NOT NULL,
    object VARCHAR NOT NULL,  -- an entity's id, or a value's stored text
    datatype VARCHAR NOT NULL,
    confidence DOUBLE NOT NULL,
    source VARCHAR NOT NULL,  -- as the file gave it, else the file's name
    iteration INTEGER,
    run INTEGER NOT NULL
);

-- One row, which changes whenever the derived tables do. It names the cached snapshot.
CREATE TABLE imported_version (version VARCHAR NOT NULL);
