-- A phone that another nurse signs in to becomes hers. Only a user's newest five are kept.
WITH surplus AS (
    DELETE FROM pagers WHERE id IN (
        SELECT id FROM pagers WHERE user_name = $2 AND url <> $4 ORDER BY id DESC OFFSET 4)
)
INSERT INTO pagers (id, user_name, ward_id, url, p256dh, auth)
VALUES ($1, $2, $3, $4, nullif($5, ''), nullif($6, ''))
ON CONFLICT (url) DO UPDATE
SET user_name = excluded.user_name, ward_id = excluded.ward_id, p256dh = excluded.p256dh,
    auth = excluded.auth
