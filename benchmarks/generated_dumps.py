"""Made-up NELL and Freebase dumps with the columns, line lengths and mix of rows of the real ones."""

import subprocess
import sys
from pathlib import Path

CATEGORIES, RELATIONS = 290, 440

_RUN_SQL = "import duckdb, sys; duckdb.sql('SET enable_progress_bar = false;' + sys.argv[1])"
# A pronounceable word for each number, and a fixed pseudo-random draw.
_MACROS = """
    CREATE MACRO syllable(n) AS 'bcdfghjklmnprstvwxyz'[(n % 20 + 1)::INT] || 'aeiou'[(n // 20 % 5 + 1)::INT];
    CREATE MACRO word(n) AS syllable(n % 100) || syllable(n // 100 % 100);
    CREATE MACRO name(n) AS word(n % 10000) || ' ' || word(n // 10000) || 'n';
    CREATE MACRO title(n) AS upper(name(n)[1]) || name(n)[2:5] || upper(name(n)[6]) || name(n)[7:];
    CREATE MACRO draw(n, salt, size) AS (hash(n * 16 + salt) % size::UBIGINT)::BIGINT;
"""
_NELL = """
    CREATE MACRO category(n) AS 'concept:kind' || word(n % {categories});
    CREATE MACRO concept(n) AS category(n) || ':' || replace(name(n), ' ', '_');
    CREATE MACRO literals(n) AS '"' || title(n) || '" "' || name(n) || '" '
        || if(n % 4 = 0, '"' || word(n % 10000) || ' inc" ', '');
    COPY (
        WITH rows AS (
            SELECT n, n % 2 = 0 AS typing, if(n < {concepts}, n, draw(n, 1, {concepts})) AS s,
                   draw(n, 2, {concepts}) AS o FROM range({beliefs}) AS t(n))
        SELECT concept(s) AS "Entity",
            if(typing, 'generalizations', 'concept:link' || word(n % {relations})) AS "Relation",
            if(typing, category(s), concept(o)) AS "Value",
            1 + draw(n, 3, 1115) AS "Iteration of Promotion",
            0.9 + draw(n, 4, 1000000) / 1e7 AS "Probability",
            'MBL-Iter%3A1103-2018%2F03%2F18-01%3A35%3A42-From+ErrorBasedIntegrator+%28CPL%28'
                || replace(name(s), ' ', '_') || '%2C' || word(o) || '%29%29' AS "Source",
            literals(s) AS "Entity literalStrings", if(typing, NULL, literals(o)) AS "Value literalStrings",
            title(s) AS "Best Entity literalString", if(typing, NULL, title(o)) AS "Best Value literalString",
            ' ' || category(s) AS "Categories for Entity", ' ' || category(o) AS "Categories for Value",
            '%5BCPL-Iter%3A1096-2018%2F01%2F18-18%3A32%3A08-%3Ctoken%3D' || word(s) || '%3E-'
                || repeat('arg1+' || word(o) || '+and+' || word(n) || '+arg2%092%09', 1 + draw(n, 5, 12))
                || '%5D' AS "Candidate Source"
        FROM rows
    ) TO '{path}' (DELIMITER '\t', QUOTE '', HEADER)
"""
# Twenty lines a topic. As in the dump, most are keys, notes, types and names in other languages.
_FREEBASE = """
    CREATE MACRO ns(path) AS '<http://rdf.freebase.com/ns/' || path || '>';
    CREATE MACRO mid(n) AS ns('m.0' || lower(hex(n)));
    CREATE MACRO line(s, p, o) AS s || '\t' || p || '\t' || o || '\t.';
    CREATE MACRO reverse_of(a, b) AS line(ns(a), ns('type.property.reverse_property'), ns(b));
    COPY (
        SELECT unnest([
            line(mid(n), ns('type.object.name'), '"' || title(n) || '"@en'),
            line(mid(n), ns('type.object.name'), '"' || title(n) || '"@fr'),
            line(mid(n), '<http://www.w3.org/2000/01/rdf-schema#label>', '"' || title(n) || '"@en'),
            line(mid(n), ns('common.topic.alias'), '"' || word(n) || '"@de'),
            line(mid(n), ns('type.object.type'), ns('common.topic')),
            line(mid(n), ns('type.object.type'), ns('people.person')),
            line(mid(n), '<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>', ns('people.person')),
            line(mid(n), ns('type.object.key'), '"/wikipedia/en_id/' || n || '"'),
            line(mid(n), '<http://rdf.freebase.com/key/wikipedia.en>', '"' || word(n) || '$002C_Jr"'),
            line(mid(n), '<http://rdf.freebase.com/key/wikipedia.en_id>', '"' || n || '"'),
            line(mid(n), ns('common.topic.description'), '"' || repeat(name(n) || ' ', 20) || '"@en'),
            line(mid(n), ns('common.topic.topic_equivalent_webpage'), '<http://example.org/' || n || '>'),
            line(mid(n), ns('common.topic.notable_for'), ns('g.1' || n)),
            line(ns('g.1' || n), ns('common.notable_for.display_name'), '"Person"@en'),
            line(mid(n), ns('people.person.height_meters'), '"1.' || 50 + n % 49 || '"'),
            line(mid(n), ns('people.person.parents'), mid(draw(n, 1, {topics}))),
            line(mid(draw(n, 1, {topics})), ns('people.person.children'), mid(n)),
            line(mid(n), ns('people.person.spouse_s'), mid({topics} + n)),
            line(mid({topics} + n), ns('people.marriage.spouse'), mid(draw(n, 2, {topics}))),
            line(mid({topics} + n), ns('people.marriage.from'),
                 '"' || 1900 + n % 100 || '"^^<http://www.w3.org/2001/XMLSchema#gYear>')
        ] || if(n > 0, [], [
            reverse_of('people.person.parents', 'people.person.children'),
            reverse_of('people.marriage.spouse', 'people.person.spouse_s'),
            line(ns('people.marriage'), ns('freebase.type_hints.mediator'), '"true"')]))
        FROM range({topics}) AS t(n)
    ) TO '{path}' (DELIMITER '|', QUOTE '', HEADER false, COMPRESSION gzip)
"""


def nell_dump(folder: Path, beliefs: int, concepts: int) -> Path:
    """Half of the rows are `generalizations`, and half are relation instances."""
    sizes = {"beliefs": beliefs, "concepts": concepts, "categories": CATEGORIES, "relations": RELATIONS}
    return _written(folder / f"nell-{beliefs}-{concepts}.csv", _NELL, sizes)


def freebase_dump(folder: Path, lines: int) -> Path:
    return _written(folder / f"freebase-{lines}.gz", _FREEBASE, {"topics": lines // 20})


def _written(path: Path, script: str, sizes: dict[str, int]) -> Path:
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".part")
        script = _MACROS + script.format(path=str(draft).replace("'", "''"), **sizes)
        # In a process of its own, since a child's peak memory counts its parent's.
        subprocess.run([sys.executable, "-c", _RUN_SQL, script], check=True)
        draft.rename(path)
    return path
