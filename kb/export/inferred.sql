-- The inferred candidates, with their paths in place of evidence.
SELECT subject, relation, object, 'entity' AS datatype, s.name AS subject_name, o.name AS object_name, confidence,
       'inferred' AS source, run, array_to_string(paths, chr(10)) AS paths
FROM inferred_candidates JOIN entity_names AS s ON s.id = subject JOIN entity_names AS o ON o.id = object
