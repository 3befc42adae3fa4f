-- How staff are reached when no page of theirs is open.

-- A browser's push subscription, or with no keys a webhook.
CREATE TABLE pagers (
    id        bigint PRIMARY KEY,
    user_name text REFERENCES users ON DELETE CASCADE,
    ward_id   slug REFERENCES wards ON DELETE CASCADE,
    url       text NOT NULL UNIQUE,
    p256dh    text,
    auth      text,
    CHECK ((user_name IS NULL) <> (ward_id IS NULL))
);

-- One row: the keys by which push services know this installation.
CREATE TABLE push_keys (
    only_row    boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    public_key  text NOT NULL,
    private_key text NOT NULL
);

-- So that a new account of the same name inherits no bed, even if no server runs in between.
CREATE FUNCTION release_beds() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE beds SET nurse = NULL, revision = revision + 1024 WHERE nurse = OLD.name;
    RETURN NULL;
END $$;

CREATE TRIGGER release_beds AFTER DELETE ON users FOR EACH ROW EXECUTE FUNCTION release_beds();
