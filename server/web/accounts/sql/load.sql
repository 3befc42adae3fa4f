-- Every user with their credentials, or no rows if the revision is still $1.
SELECT r.revision, r.installation,
       u.name, u.role, array_to_string(u.wards, ' '), u.password_hash, u.epoch,
       c.digest, c.epoch, wall_ms(c.expires_at), c.revoked
FROM accounts_revision r
LEFT JOIN users u ON true
LEFT JOIN credentials c ON c.user_name = u.name AND (c.expires_at IS NULL OR c.expires_at > now())
WHERE r.revision <> $1
ORDER BY u.name COLLATE "C";
