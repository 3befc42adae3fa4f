SELECT save_alarm($1)
