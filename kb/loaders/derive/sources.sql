-- The current version of each file, its axioms, and the macros that the later steps share.

CREATE OR REPLACE TEMP TABLE live_files AS
    SELECT id AS file, run, selective, format, parse_filename(path) AS file_name,
           format IN ('csv', 'tsv', 'xlsx', 'jsonl', 'parquet', 'names', 'types', 'relations') AS is_table,
           format IN ('turtle', 'ntriples', 'rdfxml', 'jsonld') AS is_rdf
    FROM current_files;

-- The stated members of each category that a small change leaves out.
CREATE OR REPLACE TEMP TABLE members_elsewhere (category VARCHAR, size BIGINT);

-- Filled by meanings.sql.
CREATE OR REPLACE TEMP TABLE meanings (kind VARCHAR, word VARCHAR, meant VARCHAR, key VARCHAR);
CREATE OR REPLACE TEMP MACRO meanings_of(wanted) AS TABLE SELECT word, meant FROM meanings WHERE kind = wanted;

CREATE OR REPLACE TEMP TABLE live_axioms AS
    SELECT DISTINCT term, axiom, value FROM stated_axioms SEMI JOIN live_files USING (file);

-- The stored forms of values, as kb.values.Value describes them.
CREATE OR REPLACE TEMP MACRO is_date(text) AS
    regexp_full_match(text, '-?\d{4}(-(0[1-9]|1[0-2])(-(0[1-9]|[12]\d|3[01]))?)?');
CREATE OR REPLACE TEMP MACRO is_number(text) AS regexp_full_match(text, '-?(0|[1-9]\d*)(\.\d*[1-9])?');

-- Where a file does not give an object's datatype, its looks are counted instead.
CREATE OR REPLACE TEMP MACRO kind_of(object, datatype) AS coalesce(datatype, CASE
    WHEN regexp_full_match(object, getvariable('year_pattern')) THEN 'like year'
    WHEN is_number(object) THEN 'like number'
    WHEN is_date(object) THEN 'like date'
    ELSE 'like name' END);

CREATE OR REPLACE TEMP MACRO squashed(name) AS replace(name_key(name), ' ', '');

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

-- Blank nodes, and the serial numbers of Wikidata, Freebase and the OBO ontologies.
CREATE OR REPLACE TEMP MACRO is_opaque(id) AS
    regexp_matches(id, '^(_:|/[mg]/|http://rdf.freebase.com/ns/[mg]\.|http://www.wikidata.org/entity/|http://purl.obolibrary.org/obo/\w+_\d+$)');

CREATE OR REPLACE TEMP MACRO in_schema_org(id) AS id ^@ 'http://schema.org/' OR id ^@ 'https://schema.org/';
