-- Sets up a new connection, whose statements may take $1 milliseconds each.
SELECT set_config('statement_timeout', $1, false),
       -- A frozen server must not keep its locks from the one that takes over.
       set_config('idle_in_transaction_session_timeout', $1, false),
       -- Days are cut in UTC, so summer time never moves a partition's edge.
       set_config('timezone', 'UTC', false),
       set_config('client_min_messages', 'warning', false),
       -- Compiling a query takes longer than running any of ours.
       set_config('jit', 'off', false)
