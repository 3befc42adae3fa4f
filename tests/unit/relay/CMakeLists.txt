pw_add_unit_tests(LINKS pw_relay pw_wire)
