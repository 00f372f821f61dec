-- What a small ingest needs to know of the files that it does not change. Both tables are derived.

-- The term of an ontology or entity that a word of a table stands for.
CREATE TABLE word_meanings (kind VARCHAR NOT NULL, word VARCHAR NOT NULL, meant VARCHAR NOT NULL, key VARCHAR NOT NULL);
-- How many stated facts of each relation have each kind of object.
CREATE TABLE relation_usage (relation VARCHAR NOT NULL, kind VARCHAR NOT NULL, count BIGINT NOT NULL);

DELETE FROM imported_version;
