SELECT save_past_alarm($1)
