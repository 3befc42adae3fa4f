-- Users, and the sessions and tokens by which they are known.

CREATE SEQUENCE user_epochs;

CREATE TABLE users (
    name          text PRIMARY KEY,
    role          text NOT NULL CHECK (role IN ('viewer', 'nurse', 'charge_nurse', 'admin')),
    wards         text[] NOT NULL, -- empty for every ward
    password_hash text NOT NULL,
    version       bigint NOT NULL DEFAULT 1, -- so that two people cannot edit at once
    -- A session lasts only while its user has the epoch at which it began.
    epoch         bigint NOT NULL DEFAULT nextval('user_epochs')
);

CREATE TABLE credentials (
    digest     text PRIMARY KEY, -- SHA-256 of the secret
    user_name  text NOT NULL REFERENCES users ON DELETE CASCADE,
    label      text,             -- a token has this,
    epoch      bigint,           -- and a session has these two
    expires_at timestamptz,
    -- The row stays, so that a write which was delayed or repeated cannot bring it back.
    revoked    boolean NOT NULL DEFAULT false,
    created_at timestamptz NOT NULL DEFAULT now(),
    CHECK ((label IS NULL) = (epoch IS NOT NULL) AND (epoch IS NULL) = (expires_at IS NULL))
);

CREATE INDEX ON credentials (user_name);

-- One row. Servers hold a copy of the two tables, and read them again when the revision moves.
CREATE TABLE accounts_revision (
    installation text NOT NULL DEFAULT left(gen_random_uuid()::text, 8),
    revision     bigint NOT NULL DEFAULT 1
);

INSERT INTO accounts_revision DEFAULT VALUES;

CREATE FUNCTION revise_accounts() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE accounts_revision SET revision = revision + 1;
    RETURN NULL;
END
$$;

-- Before the change, so that writers take their first lock here and cannot deadlock.
CREATE TRIGGER revise BEFORE INSERT OR UPDATE OR DELETE ON users
    FOR EACH STATEMENT EXECUTE FUNCTION revise_accounts();
CREATE TRIGGER revise BEFORE INSERT OR UPDATE OR DELETE ON credentials
    FOR EACH STATEMENT EXECUTE FUNCTION revise_accounts();
