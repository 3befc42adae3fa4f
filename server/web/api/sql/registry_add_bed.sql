SELECT add_bed($1, $2, $3);
