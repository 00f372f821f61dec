-- What the current version of each file states.

CREATE OR REPLACE TEMP TABLE live_files AS
    SELECT id AS file, run, selective, format, parse_filename(path) AS file_name FROM current_files;

CREATE OR REPLACE TEMP TABLE live_axioms AS
    SELECT DISTINCT term, axiom, value FROM stated_axioms SEMI JOIN live_files USING (file);

CREATE OR REPLACE TEMP TABLE declared_terms AS
    SELECT term, bool_or(axiom IN ('relation', 'attribute')) AS is_relation, bool_or(axiom = 'metadata') AS is_metadata
    FROM live_axioms WHERE axiom IN ('category', 'relation', 'attribute', 'metadata') GROUP BY term;

-- An ontology's notes on itself and its terms (author, date, web page) are no beliefs.
CREATE OR REPLACE TEMP VIEW live_facts AS
    SELECT subject, relation, object, datatype, confidence, coalesce(source, file_name) AS source, iteration, run
    FROM stated_facts JOIN live_files USING (file)
    LEFT JOIN declared_terms AS of_subject ON of_subject.term = subject
    LEFT JOIN declared_terms AS of_relation ON of_relation.term = relation
    WHERE of_subject.term IS NULL OR (of_relation.is_relation AND NOT of_subject.is_metadata);

CREATE OR REPLACE TEMP VIEW live_names AS
    SELECT term, name, rank, run, selective FROM stated_names JOIN live_files USING (file);

CREATE OR REPLACE TEMP VIEW live_categories AS
    SELECT entity, category, confidence, run, selective FROM stated_categories JOIN live_files USING (file)
    ANTI JOIN declared_terms ON term = entity;

INSERT INTO live_axioms
    WITH RECURSIVE links AS (SELECT term, value FROM live_axioms WHERE axiom = 'parent_if_used'),
    used(category) AS (
        SELECT category FROM live_categories
        WHERE category IN (SELECT term FROM links) AND (NOT selective OR entity IN (
            SELECT unnest([subject, object]) FROM live_facts WHERE EXISTS (FROM links)))
        UNION
        SELECT value FROM used JOIN links ON term = category)
    SELECT term, 'parent', value FROM links SEMI JOIN used ON category = term;
DELETE FROM live_axioms WHERE axiom = 'parent_if_used';

-- The stored forms of values, as kb.values.Value describes them.
CREATE OR REPLACE TEMP MACRO is_date(text) AS
    regexp_full_match(text, '-?\d{4}(-(0[1-9]|1[0-2])(-(0[1-9]|[12]\d|3[01]))?)?');
CREATE OR REPLACE TEMP MACRO is_number(text) AS regexp_full_match(text, '-?(0|[1-9]\d*)(\.\d*[1-9])?');
