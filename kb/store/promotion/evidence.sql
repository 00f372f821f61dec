-- Put each reading in its stored form, with merged entities as one, and weigh the evidence for each fact.

INSERT INTO evidence
    WITH named AS (
        SELECT turned.* REPLACE (struct_update(s, id := coalesce(one_merged.kept, one.namesake, s.id)) AS s,
                                 struct_update(o, id := coalesce(other_merged.kept, other.namesake, o.id)) AS o)
        FROM turned
        LEFT JOIN namesakes AS one ON one.id = s.id AND one.category = domain
        LEFT JOIN namesakes AS other ON other.id = o.id AND other.category = range
        LEFT JOIN merged_entities AS one_merged ON one_merged.id = coalesce(one.namesake, s.id)
        LEFT JOIN merged_entities AS other_merged ON other_merged.id = if(o.is_new, coalesce(other.namesake, o.id), NULL)),
    ordered AS (
        SELECT * EXCLUDE (s, o), is_symmetric AND datatype = 'entity' AND s.id > o.id AS swap,
               if(swap, o, s) AS one, if(swap, s, o) AS other
        FROM named)
    SELECT one.id, relation, other.id, datatype, confidence, time, document, sentence, sentence_start,
           one.first, one.last, other.first, other.last, model, run
    FROM ordered;

-- Each further sentence counts half as much as the one before, since a reader repeats its mistakes.
INSERT INTO candidates
    WITH sentences AS (
        SELECT subject, relation, object, datatype, max(confidence) AS confidence,
               first(time ORDER BY confidence DESC, time) AS time, min(run) AS run
        FROM evidence GROUP BY subject, relation, object, datatype, name_key(sentence)),
    ranked AS (
        SELECT *, row_number() OVER (PARTITION BY subject, relation, object, datatype ORDER BY confidence DESC, time) AS place
        FROM sentences)
    SELECT subject, relation, object, datatype,
           round(1 - product(pow(1 - confidence, pow(0.5, place - 1)) ORDER BY place) FILTER (place <= 20), 6),
           first(time ORDER BY place), count(*), NULL, min(run)
    FROM ranked GROUP BY subject, relation, object, datatype;
