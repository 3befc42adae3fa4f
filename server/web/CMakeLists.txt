pw_add_subfolders()
