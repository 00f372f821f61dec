-- The files that come into force or go out of it, with a run or with its undoing.

CREATE OR REPLACE TEMP TABLE changed_files AS
    WITH without_run AS (
        FROM ingested_files WHERE run <> getvariable('changed_run') QUALIFY id = max(id) OVER (PARTITION BY path))
    SELECT id AS file, format, (id IN (SELECT id FROM current_files)) <> getvariable('is_undo') AS has_come
    FROM ingested_files WHERE (id IN (SELECT id FROM current_files)) <> (id IN (SELECT id FROM without_run));

DELETE FROM ingested_files WHERE run = getvariable('changed_run') AND getvariable('is_undo');
