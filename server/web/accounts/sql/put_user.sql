INSERT INTO users (name, role, wards, password_hash)
VALUES ($1, $2, string_to_array($3, ' '), $4)
ON CONFLICT (name) DO UPDATE
SET role = excluded.role, wards = excluded.wards, password_hash = excluded.password_hash,
    epoch = excluded.epoch, version = users.version + 1;
