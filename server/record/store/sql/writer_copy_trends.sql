COPY staged_trends FROM STDIN (FORMAT binary)
