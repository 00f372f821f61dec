-- What training and reading store. The first part is a record of what happened. The second part is
-- derived from it by kb.store.promotion, so undoing a run or forgetting a document is a recomputation.

CREATE MACRO utc_now() AS make_timestamp(epoch_us(get_current_timestamp()));

CREATE TABLE runs (
    id INTEGER NOT NULL,
    kind VARCHAR NOT NULL,
    status VARCHAR NOT NULL,  -- running, finished, failed, interrupted or undone
    started TIMESTAMP NOT NULL,  -- UTC
    ended TIMESTAMP,
    summary VARCHAR NOT NULL  -- JSON
);

CREATE TABLE settings (promotion_threshold DOUBLE NOT NULL);
INSERT INTO settings VALUES (0.5);

-- The model of the latest run is the one in use. Its files are in models/<id>.
CREATE TABLE models (id VARCHAR NOT NULL, run INTEGER NOT NULL);

-- A corpus file that was read to its end, so that it need not be opened again until it changes.
CREATE TABLE corpus_files (path VARCHAR NOT NULL, fingerprint VARCHAR NOT NULL, run INTEGER NOT NULL);

-- Each reading of a document. Earlier ones stay, so that a later one can be undone.
CREATE TABLE document_readings (
    id VARCHAR NOT NULL,
    fingerprint BIGINT,  -- of its content and of how it was read; NULL if it has gone from its file
    title VARCHAR,
    source VARCHAR NOT NULL,
    file VARCHAR NOT NULL,
    model VARCHAR NOT NULL,
    run INTEGER NOT NULL
);
CREATE VIEW documents AS
    SELECT * FROM (FROM document_readings QUALIFY run = max(run) OVER (PARTITION BY id))
    WHERE fingerprint IS NOT NULL;

CREATE TABLE corpus_rejects (file VARCHAR NOT NULL, line BIGINT, reason VARCHAR NOT NULL, text VARCHAR NOT NULL, run INTEGER NOT NULL);

-- Facts as the reader wrote them. An argument with no id is a value, or an entity that the store lacked.
CREATE TABLE readings (
    document VARCHAR NOT NULL,
    sentence VARCHAR NOT NULL,
    sentence_start INTEGER NOT NULL,
    relation VARCHAR NOT NULL,
    subject VARCHAR,
    subject_name VARCHAR NOT NULL,
    subject_start INTEGER NOT NULL,
    subject_end INTEGER NOT NULL,
    object VARCHAR,
    object_name VARCHAR NOT NULL,
    object_start INTEGER NOT NULL,
    object_end INTEGER NOT NULL,
    datatype VARCHAR NOT NULL,
    confidence DOUBLE NOT NULL,
    time VARCHAR,  -- past, present or future
    run INTEGER NOT NULL
);

-- Derived tables.

-- The current readings, with each fact in its stored form and each new entity given its id.
CREATE TABLE evidence (
    subject VARCHAR NOT NULL,
    relation VARCHAR NOT NULL,
    object VARCHAR NOT NULL,
    datatype VARCHAR NOT NULL,
    confidence DOUBLE NOT NULL,
    time VARCHAR,
    document VARCHAR NOT NULL,
    sentence VARCHAR NOT NULL,
    sentence_start INTEGER NOT NULL,
    subject_start INTEGER NOT NULL,
    subject_end INTEGER NOT NULL,
    object_start INTEGER NOT NULL,
    object_end INTEGER NOT NULL,
    model VARCHAR NOT NULL,
    run INTEGER NOT NULL
);
CREATE VIEW belief_evidence AS
    SELECT *, sentence[subject_start + 1 : subject_end] AS subject_text, sentence[object_start + 1 : object_end] AS object_text
    FROM evidence;

-- Every entity that the evidence names and the imported knowledge lacks.
CREATE TABLE proposed_entities (id VARCHAR NOT NULL, name VARCHAR NOT NULL);

-- Each fact that has evidence. It is a learned belief if there is no reason against it.
CREATE TABLE candidates (
    subject VARCHAR NOT NULL,
    relation VARCHAR NOT NULL,
    object VARCHAR NOT NULL,
    datatype VARCHAR NOT NULL,
    confidence DOUBLE NOT NULL,
    time VARCHAR,  -- of its best evidence
    sentences INTEGER NOT NULL,  -- copies count once
    reason VARCHAR,
    run INTEGER NOT NULL  -- the earliest that gave it evidence
);
CREATE VIEW learned_beliefs AS SELECT * EXCLUDE reason FROM candidates WHERE reason IS NULL;

-- The proposed entities that take part in a learned belief, typed by the roles that they have there.
CREATE TABLE learned_entities (id VARCHAR NOT NULL, name VARCHAR NOT NULL, category VARCHAR);

CREATE VIEW entity_names AS SELECT id, name FROM entities UNION ALL FROM proposed_entities;

CREATE VIEW beliefs AS
    SELECT subject, relation, object, datatype, confidence, NULL::VARCHAR AS time, false AS learned, source, run FROM imported_beliefs
    UNION ALL
    SELECT subject, relation, object, datatype, confidence, time, true, NULL, run FROM learned_beliefs;
