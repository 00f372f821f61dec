-- Pairs of mentions in one sentence that name the arguments of a belief.

-- Mentions are paired by their form, since one form may name many things.
WITH forms AS MATERIALIZED (
    SELECT key, datatype, row_number() OVER ()::INTEGER AS form FROM (SELECT DISTINCT key, datatype FROM mentions)),
spans AS MATERIALIZED (SELECT document, sentence, start, "end", form FROM mentions JOIN forms USING (key, datatype)),
-- A date matches at the coarser of its two precisions.
meanings AS MATERIALIZED (
    SELECT form, term FROM forms JOIN names USING (key) WHERE datatype = 'entity'
    UNION ALL
    SELECT form, term FROM forms AS f
    JOIN literals AS l ON l.datatype = f.datatype AND l.stem = if(f.datatype = 'date', key[:4], key)
    WHERE starts_with(key, text) OR starts_with(text, key)),
related AS MATERIALIZED (
    SELECT s.form AS subject_form, o.form AS object_form, subject, relation, object
    FROM beliefs JOIN meanings AS s ON s.term = subject JOIN meanings AS o ON o.term = object
    WHERE subject <> object),
pairs AS MATERIALIZED (
    SELECT s.document, s.form AS subject_form, o.form AS object_form,
           s.start AS subject_start, s."end" AS subject_end, o.start AS object_start, o."end" AS object_end
    FROM (FROM spans WHERE form IN (SELECT subject_form FROM related)) AS s
    JOIN (FROM spans WHERE form IN (SELECT object_form FROM related)) AS o USING (document, sentence)
    WHERE (s."end" <= o.start OR o."end" <= s.start) AND abs(s.start - o.start) < 1000),
-- Names that stand inside a longer name of the same entity.
nested AS MATERIALIZED (
    SELECT document, start, "end", term FROM spans JOIN meanings USING (form)
    WHERE term IN (SELECT term FROM meanings GROUP BY term HAVING count(*) > 1)
    QUALIFY "end" <= max("end") OVER (
        PARTITION BY document, term ORDER BY start, "end" DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING))
SELECT DISTINCT pairs.document, relation, subject, object, subject_start, subject_end, object_start, object_end
FROM pairs JOIN related USING (subject_form, object_form)
ANTI JOIN nested AS s ON (s.document, s.start, s."end", s.term) = (pairs.document, subject_start, subject_end, subject)
ANTI JOIN nested AS o ON (o.document, o.start, o."end", o.term) = (pairs.document, object_start, object_end, object)
ORDER BY ALL
