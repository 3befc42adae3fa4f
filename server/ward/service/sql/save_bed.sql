SELECT save_bed_snapshot($1)
