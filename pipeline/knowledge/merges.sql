-- What resolve decided about the entities in $subjects and those merged into them, as it stands now.
WITH pairs AS (
    SELECT r.*, coalesce(one.kept, entity) AS entity_kept, coalesce(two.kept, other) AS other_kept
    FROM current_resolutions AS r
    LEFT JOIN merged_entities AS one ON one.id = entity
    LEFT JOIN merged_entities AS two ON two.id = other)
SELECT entity, other, s.name, o.name, confidence,
       CASE WHEN entity_kept = other_kept THEN 'merged' WHEN reason = $proposed THEN 'proposed' ELSE 'blocked' END AS status,
       if(entity_kept = other_kept, NULL, coalesce(reason, 'it would join two that must stay apart')), grounds, run
FROM pairs JOIN entity_names AS s ON s.id = entity JOIN entity_names AS o ON o.id = other
WHERE (entity_kept <> other_kept OR reason IS NULL)
  AND (list_contains($subjects, entity_kept) AND ($objects IS NULL OR list_contains($objects, other_kept))
    OR list_contains($subjects, other_kept) AND ($objects IS NULL OR list_contains($objects, entity_kept)))
ORDER BY status <> 'merged', confidence DESC, entity, other
