-- Begins, extends or revokes a session. In any order and however often, the outcome is the same.
WITH swept AS (
    DELETE FROM credentials WHERE expires_at < now() AND digest <> $1
)
INSERT INTO credentials AS c (digest, user_name, epoch, expires_at, revoked)
SELECT $1, name, $3, $4, $5 FROM users WHERE name = $2
ON CONFLICT (digest) DO UPDATE
SET expires_at = greatest(c.expires_at, excluded.expires_at),
    revoked = c.revoked OR excluded.revoked;
