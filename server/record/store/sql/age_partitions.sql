-- At a server whose clock says $1, and at which $2 milliseconds have passed since it last ran this.
SELECT age_partitions($1, $2::bigint * interval '1 millisecond')
