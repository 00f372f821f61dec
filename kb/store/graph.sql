-- What resolve and infer store. As elsewhere, the first part is a record and the second is derived from it
-- by kb.store.promotion.

-- What each run decided about a pair of entities. Of several rows for one pair, the latest counts.
CREATE TABLE resolutions (
    entity VARCHAR NOT NULL,
    other VARCHAR NOT NULL,  -- the one whose id is kept, unless `entity` is imported
    confidence DOUBLE NOT NULL,
    reason VARCHAR,  -- why they stay apart; NULL for a merge
    grounds VARCHAR[] NOT NULL,
    run INTEGER NOT NULL
);
CREATE VIEW current_resolutions AS
    FROM resolutions QUALIFY run = max(run) OVER (PARTITION BY least(entity, other), greatest(entity, other));

-- A run replaces the earlier inferences of each relation that it took up, even if it found none.
CREATE TABLE inferred_relations (relation VARCHAR NOT NULL, run INTEGER NOT NULL);
CREATE TABLE inferences (
    subject VARCHAR NOT NULL,
    relation VARCHAR NOT NULL,
    object VARCHAR NOT NULL,
    confidence DOUBLE NOT NULL,
    paths STRUCT(words VARCHAR, beliefs STRUCT(subject VARCHAR, relation VARCHAR, object VARCHAR)[])[] NOT NULL,
    run INTEGER NOT NULL
);

-- Derived tables.

-- Each new entity whose evidence goes to another. It stays among the proposed entities, for its name.
CREATE TABLE merged_entities (id VARCHAR NOT NULL, kept VARCHAR NOT NULL);
CREATE VIEW merged_names AS SELECT id, kept, name FROM merged_entities JOIN proposed_entities USING (id);

-- Kept apart from `candidates`, so that nothing that weighs evidence or trains a reader can see them.
CREATE TABLE inferred_candidates (
    subject VARCHAR NOT NULL,
    relation VARCHAR NOT NULL,
    object VARCHAR NOT NULL,
    confidence DOUBLE NOT NULL,
    paths VARCHAR[] NOT NULL,  -- in words, the weightiest first
    run INTEGER NOT NULL
);
