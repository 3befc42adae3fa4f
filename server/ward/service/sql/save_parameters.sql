SELECT save_parameters($1)
