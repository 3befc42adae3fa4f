-- Returns no row if there is no such bed.
SELECT WHERE locate_bed($1, $2);
