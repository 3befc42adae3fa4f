add_executable(ecg-features features.c)
target_link_libraries(ecg-features PRIVATE pw_recording)
