-- The relations that a read's model held the text not to state. Its readings of them stay candidates.
CREATE TABLE unstated_relations (relation VARCHAR NOT NULL, run INTEGER NOT NULL);

-- The relations of which a user has said otherwise. Like the threshold, they belong to no run.
CREATE TABLE trusted_relations (relation VARCHAR NOT NULL);
