-- Pairs of mentions in one sentence that name the arguments of a belief. A date matches at the coarser
-- of its two precisions. A name inside a longer name of the same entity is dropped.
WITH named AS (
    SELECT document, sentence, start, "end", term FROM mentions JOIN names USING (key) WHERE datatype = 'entity'
    QUALIFY "end" > coalesce(max("end") OVER (
        PARTITION BY document, term ORDER BY start, "end" DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING), -1)),
terms AS MATERIALIZED (
    FROM named
    UNION ALL
    SELECT document, sentence, start, "end", term FROM mentions AS m
    JOIN literals AS l ON l.datatype = m.datatype AND l.stem = if(m.datatype = 'date', key[:4], key)
    WHERE starts_with(key, text) OR starts_with(text, key)),
pairs AS MATERIALIZED (
    SELECT s.document, s.term AS subject, o.term AS object,
           s.start AS subject_start, s."end" AS subject_end, o.start AS object_start, o."end" AS object_end
    FROM named AS s JOIN terms AS o USING (document, sentence)
    WHERE s.term <> o.term AND (s."end" <= o.start OR o."end" <= s.start) AND abs(s.start - o.start) < 1000)
SELECT document, relation, subject, object, subject_start, subject_end, object_start, object_end
FROM pairs JOIN beliefs USING (subject, object) ORDER BY ALL
