-- What people said of facts. No run owns these rows, so they outlast re-reading, retraining and undo.
CREATE TABLE verdicts (
    subject VARCHAR NOT NULL,
    relation VARCHAR NOT NULL,
    object VARCHAR NOT NULL,
    datatype VARCHAR NOT NULL,
    subject_name VARCHAR NOT NULL,  -- so that an accepted fact can stand when its evidence has gone
    object_name VARCHAR NOT NULL,
    accepted BOOLEAN NOT NULL,
    made TIMESTAMP NOT NULL,  -- UTC
    was_believed BOOLEAN,  -- whether kbread believed it unaided; NULL if it had no evidence for it
    document VARCHAR,  -- this and the rest: its best evidence at the time, for training
    sentence VARCHAR,
    subject_start INTEGER,
    subject_end INTEGER,
    object_start INTEGER,
    object_end INTEGER
);

-- The latest verdict on each fact, in the form in which that fact is stored now.
CREATE VIEW current_verdicts AS
    WITH kept AS (
        SELECT verdicts.* REPLACE (coalesce(s.kept, subject) AS subject, coalesce(o.kept, object) AS object, forms.relation AS relation),
               verdicts.rowid AS verdict,
               verdicts.datatype = 'entity' AND if(is_symmetric, coalesce(s.kept, subject) > coalesce(o.kept, object), flipped) AS swap
        FROM verdicts
        JOIN relation_forms AS forms ON forms.id = verdicts.relation
        JOIN relations ON relations.id = forms.relation
        LEFT JOIN merged_entities AS s ON s.id = subject
        LEFT JOIN merged_entities AS o ON o.id = if(verdicts.datatype = 'entity', object, NULL)),
    turned AS (
        SELECT * EXCLUDE swap REPLACE (
            if(swap, object, subject) AS subject, if(swap, subject, object) AS object,
            if(swap, object_name, subject_name) AS subject_name, if(swap, subject_name, object_name) AS object_name,
            if(swap, object_start, subject_start) AS subject_start, if(swap, object_end, subject_end) AS subject_end,
            if(swap, subject_start, object_start) AS object_start, if(swap, subject_end, object_end) AS object_end)
        FROM kept)
    FROM turned QUALIFY row_number() OVER (PARTITION BY subject, relation, object, datatype ORDER BY made DESC, verdict DESC) = 1;
