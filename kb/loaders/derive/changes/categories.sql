-- A category's first or last member can add it to the ontology, or remove it. And an entity's rarest category comes
-- first, so two that change places in size would change other entities.

WITH fresh_members AS (SELECT category FROM fresh_entity_categories WHERE stated UNION ALL SELECT category FROM fresh_implied_types),
sizes AS MATERIALIZED (
    SELECT category, sum(former) AS former, sum(fresh) AS fresh FROM (
        SELECT category, size AS former, size AS fresh FROM members_elsewhere
        UNION ALL SELECT category, 1, 0 FROM former_members
        UNION ALL SELECT category, 0, 1 FROM fresh_members)
    GROUP BY category),
declared AS (
    SELECT term FROM live_axioms WHERE axiom = 'category'
    EXCEPT SELECT term FROM stated_axioms WHERE axiom = 'parent_if_used'),
overtaking AS MATERIALIZED (
    SELECT a.category AS one, b.category AS other FROM (FROM sizes WHERE former <> fresh) AS a, sizes AS b
    WHERE ((a.former, a.category) < (b.former, b.category)) <> ((a.fresh, a.category) < (b.fresh, b.category))),
members AS MATERIALIZED (
    SELECT entity_key, category FROM entity_categories ANTI JOIN scope USING (entity_key)
    WHERE stated AND category IN (SELECT unnest([one, other]) FROM overtaking))
SELECT EXISTS (FROM sizes WHERE (former = 0) <> (fresh = 0) AND category NOT IN (FROM declared) AND category NOT IN (FROM top_categories))
    OR EXISTS (FROM members AS a JOIN members AS b USING (entity_key) SEMI JOIN overtaking ON one = a.category AND other = b.category);
