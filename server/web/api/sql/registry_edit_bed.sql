-- Returns no row if there is no such bed.
SELECT WHERE edit_bed($1, $2, $3, $4, $5);
