-- Leave out the neighbours, which the beliefs have brought in. A new category would change the ontology.

DELETE FROM found_entities WHERE id NOT IN (SELECT id FROM scope);
DELETE FROM memberships WHERE entity NOT IN (SELECT id FROM scope);

SELECT EXISTS (FROM memberships ANTI JOIN categories ON id = category);
