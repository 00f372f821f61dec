-- Freebase states a fact with several arguments through a nameless node: a -p-> node -q-> b.
-- Each such path becomes one fact of the relation "p..q", and the node is dropped.

CREATE OR REPLACE TEMP MACRO freebase_path(id) AS substr(id, length('http://rdf.freebase.com/ns/') + 1);

CREATE OR REPLACE TEMP VIEW freebase_facts AS
    SELECT subject, relation, object, datatype, confidence, file_name AS source, run
    FROM stated_facts JOIN live_files USING (file) WHERE format = 'freebase';

-- The schema says which nodes these are. Without it, a node that is neither named nor a topic is one.
CREATE OR REPLACE TEMP TABLE mediators AS
    SELECT subject AS node FROM freebase_facts
    WHERE regexp_replace(relation, '\.[^./]*$', '') IN (SELECT term FROM live_axioms WHERE axiom = 'mediator')
    UNION
    SELECT object FROM freebase_facts
    WHERE datatype = 'entity' AND relation IN (
        SELECT term FROM live_axioms
        WHERE axiom = 'range' AND value IN (SELECT term FROM live_axioms WHERE axiom = 'mediator'))
    UNION (
        (SELECT subject FROM freebase_facts WHERE NOT EXISTS (FROM live_axioms WHERE axiom = 'mediator')
         INTERSECT SELECT object FROM freebase_facts WHERE datatype = 'entity')
        EXCEPT (
            SELECT term FROM stated_names JOIN live_files USING (file) WHERE format = 'freebase'
            UNION ALL
            SELECT entity FROM live_categories WHERE category = 'http://rdf.freebase.com/ns/common.topic'));

CREATE OR REPLACE TEMP TABLE inverses AS
    SELECT term AS relation, value AS inverse FROM live_axioms WHERE axiom = 'inverse'
    UNION SELECT value, term FROM live_axioms WHERE axiom = 'inverse';

-- A dump may hold one direction only, so the schema supplies the other.
CREATE OR REPLACE TEMP TABLE mediated_facts AS
    WITH stated AS (
        SELECT * FROM freebase_facts
        WHERE subject IN (FROM mediators) OR (datatype = 'entity' AND object IN (FROM mediators))),
    edges AS (
        SELECT * FROM stated
        UNION
        SELECT object, inverse, subject, datatype, confidence, source, run
        FROM stated JOIN inverses USING (relation) WHERE datatype = 'entity')
    SELECT a.subject, a.relation AS first, b.relation AS second,
           a.relation || '..' || freebase_path(b.relation) AS relation,
           b.object, b.datatype, least(a.confidence, b.confidence) AS confidence, a.source,
           greatest(a.run, b.run) AS run
    FROM edges AS a JOIN edges AS b ON a.object = b.subject AND a.subject <> b.object
    SEMI JOIN mediators ON node = a.object
    WHERE a.subject NOT IN (FROM mediators) AND b.object NOT IN (FROM mediators);

INSERT INTO live_axioms
    WITH paths AS (SELECT DISTINCT relation, first, second FROM mediated_facts)
    SELECT relation, axiom, value FROM paths JOIN live_axioms ON term = first AND axiom = 'domain'
    UNION
    SELECT relation, axiom, value FROM paths JOIN live_axioms ON term = second AND axiom IN ('range', 'datatype')
    UNION
    SELECT paths.relation, 'inverse', b.inverse || '..' || freebase_path(a.inverse)
    FROM paths JOIN inverses AS a ON a.relation = first JOIN inverses AS b ON b.relation = second;

CREATE OR REPLACE TEMP VIEW binary_facts AS
    SELECT * FROM live_facts ANTI JOIN mediators AS a ON a.node = subject ANTI JOIN mediators AS b ON b.node = object
    UNION ALL
    SELECT subject, relation, object, datatype, confidence, source, NULL, run FROM mediated_facts;
