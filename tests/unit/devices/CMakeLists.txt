pw_add_unit_tests(LINKS pw_devices)
