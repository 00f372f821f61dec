-- What the current version of each file states.

CREATE OR REPLACE TEMP TABLE live_files AS
    SELECT id AS file, run, selective, format, parse_filename(path) AS file_name,
           format IN ('csv', 'tsv', 'xlsx', 'jsonl', 'parquet', 'names', 'types') AS is_table
    FROM current_files;

-- Filled by meanings.sql.
CREATE OR REPLACE TEMP TABLE meanings (kind VARCHAR, word VARCHAR, meant VARCHAR);
CREATE OR REPLACE TEMP MACRO meanings_of(wanted) AS TABLE SELECT word, meant FROM meanings WHERE kind = wanted;

CREATE OR REPLACE TEMP TABLE live_axioms AS
    SELECT DISTINCT term, axiom, value FROM stated_axioms SEMI JOIN live_files USING (file);

CREATE OR REPLACE TEMP TABLE declared_terms AS
    SELECT term, bool_or(axiom IN ('relation', 'attribute')) AS is_relation, bool_or(axiom = 'metadata') AS is_metadata
    FROM live_axioms WHERE axiom IN ('category', 'relation', 'attribute', 'metadata') GROUP BY term;

-- An ontology's notes on itself and its terms (author, date, web page) are no beliefs.
CREATE OR REPLACE TEMP VIEW live_facts AS
    SELECT subject, coalesce(meant, relation) AS relation, object, datatype, confidence,
           coalesce(source, file_name) AS source, iteration, run
    FROM stated_facts JOIN live_files USING (file) LEFT JOIN meanings_of('relation') ON word = relation
    LEFT JOIN declared_terms AS of_subject ON of_subject.term = subject
    LEFT JOIN declared_terms AS of_relation ON of_relation.term = relation
    WHERE of_subject.term IS NULL OR (of_relation.is_relation AND NOT of_subject.is_metadata);

CREATE OR REPLACE TEMP VIEW live_names AS
    SELECT coalesce(meant, term) AS term, name, if(meant IS NULL, rank, rank + 1) AS rank, run, selective
    FROM stated_names JOIN live_files USING (file) LEFT JOIN meanings_of('entity') ON word = term;

CREATE OR REPLACE TEMP VIEW live_categories AS
    SELECT coalesce(e.meant, entity) AS entity, coalesce(c.meant, category) AS category, confidence, run, selective
    FROM stated_categories JOIN live_files USING (file)
    LEFT JOIN meanings_of('entity') AS e ON e.word = entity LEFT JOIN meanings_of('category') AS c ON c.word = category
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

CREATE OR REPLACE TEMP MACRO name_in_id(id) AS trim(regexp_replace(
    CASE
        -- NELL puts an n before a name that starts with a digit, and tells namesakes apart by 001, 002...
        WHEN id LIKE 'concept:%:%' THEN regexp_replace(
            regexp_replace(id, '^concept:[^:]*:(?:n(\d))?', '\1'), '([a-z]{2})00\d$', '\1')
        WHEN regexp_matches(id, '^(\w+://|urn:)') THEN (
            regexp_extract(id, if(id LIKE 'urn:%', '([^/#:]+)[/#:]*$', '([^/#]+)[/#]*$'), 1)
            .list_value().list_transform(lambda part: coalesce(try(url_decode(replace(part, '+', '%2B'))), part))[1])
        ELSE id
    END, '_+', ' ', 'g'));

-- Blank nodes, and the serial numbers of Wikidata and Freebase.
CREATE OR REPLACE TEMP MACRO is_opaque(id) AS
    regexp_matches(id, '^(_:|/[mg]/|http://rdf.freebase.com/ns/[mg]\.|http://www.wikidata.org/entity/)');
