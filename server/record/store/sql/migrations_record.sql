-- Records the migration named $1, whose text is $2. Returns whether it was missing, and whether it
-- was there with another text.
WITH this AS (
    SELECT $1::text AS name, sha256(convert_to($2, 'UTF8')) AS digest
), added AS (
    INSERT INTO migrations (name, digest) TABLE this ON CONFLICT DO NOTHING RETURNING name
)
SELECT EXISTS (TABLE added),
       EXISTS (SELECT FROM migrations AS m JOIN this USING (name) WHERE m.digest <> this.digest)
