-- A verdict takes the place of a candidate's confidence. An accepted fact needs no evidence.

INSERT INTO proposed_entities
    SELECT id, min(name) FROM (
        SELECT subject AS id, subject_name AS name FROM current_verdicts WHERE accepted
        UNION ALL
        SELECT object, object_name FROM current_verdicts WHERE accepted AND datatype = 'entity')
    ANTI JOIN entity_names USING (id) GROUP BY id;

INSERT INTO candidates
    SELECT subject, relation, object, datatype, 1, NULL, 0, NULL, 0
    FROM current_verdicts ANTI JOIN candidates USING (subject, relation, object, datatype) WHERE accepted;

UPDATE candidates AS c SET confidence = accepted::INTEGER, reason = if(accepted, NULL, 'rejected in review')
FROM current_verdicts AS v
WHERE (v.subject, v.relation, v.object, v.datatype) = (c.subject, c.relation, c.object, c.datatype);
