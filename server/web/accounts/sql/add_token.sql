INSERT INTO credentials (digest, user_name, label) SELECT $1, name, $3 FROM users WHERE name = $2;
