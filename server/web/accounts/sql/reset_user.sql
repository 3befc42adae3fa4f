-- Ends the user's sessions, and sets the password too unless $2 is NULL.
UPDATE users SET epoch = DEFAULT, password_hash = coalesce($2, password_hash) WHERE name = $1;
