pw_add_library(pw_analyze LINKS pw_algorithms pw_devices pw_recording)
pw_embed_files(pw_analyze pw_report_files page/report.css page/report.html page/report.js)
