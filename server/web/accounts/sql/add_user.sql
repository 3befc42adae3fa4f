INSERT INTO users (name, role, wards, password_hash)
VALUES ($1, $2, string_to_array($3, ' '), $4)
ON CONFLICT DO NOTHING;
