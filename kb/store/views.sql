-- The views that `kbread query` documents. A later format may define them anew, but keeps their columns.
CREATE SCHEMA documented;

CREATE VIEW documented.beliefs AS
    SELECT subject, relation, object, b.datatype, s.name AS subject_name, label AS relation_label,
           coalesce(o.name, object) AS object_name, confidence, time, learned, source, b.run
    FROM main.beliefs AS b JOIN main.relations AS r ON r.id = relation JOIN main.entity_names AS s ON s.id = subject
    LEFT JOIN main.entity_names AS o ON o.id = if(b.datatype = 'entity', object, NULL);

CREATE VIEW documented.candidates AS
    SELECT subject, relation, object, c.datatype, s.name AS subject_name, label AS relation_label,
           coalesce(o.name, object) AS object_name, confidence, time, reason, run
    FROM (SELECT subject, relation, object, datatype, confidence, time, reason, run FROM main.candidates
          WHERE reason <> 'already believed'
          UNION ALL
          SELECT subject, relation, object, 'entity', confidence, NULL, 'inferred', run FROM main.inferred_candidates) AS c
    JOIN main.relations AS r ON r.id = relation JOIN main.entity_names AS s ON s.id = subject
    LEFT JOIN main.entity_names AS o ON o.id = if(c.datatype = 'entity', object, NULL);

CREATE VIEW documented.evidence AS
    SELECT subject, relation, object, datatype, confidence, time, document, sentence, subject_text, object_text, run
    FROM main.belief_evidence;

CREATE VIEW documented.entities AS
    SELECT id, name, false AS learned FROM main.entities UNION ALL SELECT id, name, true FROM main.learned_entities;

CREATE VIEW documented.names AS
    SELECT entity, name FROM main.names
    UNION SELECT id, name FROM main.learned_entities
    UNION SELECT kept, name FROM main.merged_names;

CREATE VIEW documented.types AS
    SELECT entity, category, stated FROM main.entity_categories
    UNION ALL SELECT id, category, false FROM main.learned_entities WHERE category IS NOT NULL;

CREATE VIEW documented.categories AS
    SELECT id, label, (SELECT coalesce(list(parent ORDER BY parent), []) FROM main.category_parents WHERE category = id) AS parents
    FROM main.categories;

CREATE VIEW documented.relations AS
    SELECT id, label, domain, range, datatype, inverse, is_symmetric, is_functional FROM main.relations;

CREATE VIEW documented.documents AS SELECT id, title, source, run FROM main.documents;

CREATE VIEW documented.runs AS SELECT id, kind, status, started, ended FROM main.runs;

CREATE VIEW documented.verdicts AS SELECT subject, relation, object, datatype, accepted, made FROM main.current_verdicts;

CREATE VIEW documented.rejects AS
    SELECT path AS file, line, reason, text, run FROM main.ingest_rejects JOIN main.ingested_files ON id = file
    UNION ALL SELECT file, line, reason, text, run FROM main.corpus_rejects;
