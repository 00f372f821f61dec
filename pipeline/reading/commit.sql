-- Move a run's work into the store. `listed` holds every document of the files in `opened`, `found`
-- their facts and `failed` the documents that could not be read, both by fingerprint.

CREATE TEMP TABLE believed_before AS SELECT subject, relation, object, datatype FROM learned_beliefs;

-- Of several documents with one id the last counts, as it would had each come in a run of its own.
CREATE TEMP TABLE arrived AS
    SELECT listed.*, failed.reason AS failure, position = max(position) OVER same AS is_last,
           listed.fingerprint = last(listed.fingerprint) OVER same AS is_copy
    FROM listed LEFT JOIN failed ON failed.fingerprint::BIGINT = listed.fingerprint
    WINDOW same AS (PARTITION BY id ORDER BY position ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING);

CREATE TEMP VIEW unreadable AS
    SELECT file, id, position, if(is_copy, 'could not be read: ' || failure, 'is replaced by a later one with its id') AS reason
    FROM arrived WHERE NOT is_copy OR is_last AND failure IS NOT NULL;

CREATE TEMP TABLE taken AS FROM arrived WHERE is_new AND is_last AND failure IS NULL;

CREATE TEMP TABLE gone AS
    FROM documents WHERE file IN (SELECT path FROM opened) AND id = source AND id NOT IN (SELECT id FROM arrived);

-- A document with no id of its own is a place in a file, so it goes when that place does.
INSERT INTO document_readings
    SELECT id, NULL, title, source, file, getvariable('model'), getvariable('run') FROM gone
    UNION ALL
    SELECT id, fingerprint, title, source, file, getvariable('model'), getvariable('run') FROM taken;

INSERT INTO readings BY NAME
    SELECT DISTINCT found.* REPLACE (taken.id AS document), getvariable('run') AS run
    FROM found JOIN taken ON fingerprint = document::BIGINT;

INSERT INTO corpus_files SELECT path, fingerprint, getvariable('run') FROM opened;

CREATE TEMP VIEW newly_believed AS
    FROM learned_beliefs ANTI JOIN believed_before USING (subject, relation, object, datatype);

CREATE TEMP VIEW counts AS
    SELECT 'documents', count(*) FROM taken
    UNION ALL SELECT 'skipped: unchanged documents', count(*) FROM arrived WHERE is_copy AND NOT (is_new AND is_last)
    UNION ALL SELECT 'skipped: documents gone from their file', count(*) FROM gone
    UNION ALL SELECT 'evidence', count(*) FROM evidence WHERE run = getvariable('run')
    UNION ALL SELECT 'new beliefs', count(*) FROM newly_believed;
