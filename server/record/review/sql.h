/* The statements that read a patient's record back, compiled in and named as "sql/report.sql". */
#ifndef PW_SERVER_RECORD_REVIEW_SQL_H
#define PW_SERVER_RECORD_REVIEW_SQL_H

#include "support/embedded.h"

extern const pw_embedded_set pw_review_sql;

#endif
