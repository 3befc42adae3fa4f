# The files of this folder itself are part of libpulseward, whose pipeline takes their types.
pw_add_subfolders()
