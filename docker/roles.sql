-- The writer's and the reader's roles, for psql 15 or later. Compose runs this after each
-- migration, so it can be repeated, covers new tables, and applies passwords changed in .env.
\set ON_ERROR_STOP on
\getenv writer_password WRITER_PASSWORD
\getenv reader_password READER_PASSWORD

BEGIN;
SELECT format('CREATE ROLE %I', name)
FROM unnest(ARRAY['plysweep_reader', 'plysweep_writer']) AS name
WHERE to_regrole(name) IS NULL
\gexec

ALTER ROLE plysweep_reader LOGIN PASSWORD :'reader_password';
GRANT SELECT ON ALL TABLES IN SCHEMA public TO plysweep_reader;

ALTER ROLE plysweep_writer LOGIN PASSWORD :'writer_password';
GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO plysweep_writer;
GRANT USAGE ON ALL SEQUENCES IN SCHEMA public TO plysweep_writer;
COMMIT;
