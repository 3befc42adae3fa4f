-- Waits for any other program that is migrating. The key is "pulsewrd" in ASCII.
SELECT pg_advisory_xact_lock(x'70756c7365777264'::bigint);

CREATE TABLE IF NOT EXISTS migrations (
    name       text PRIMARY KEY,
    digest     bytea NOT NULL,
    applied_at timestamptz NOT NULL DEFAULT now()
);
