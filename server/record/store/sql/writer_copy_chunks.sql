COPY staged_chunks FROM STDIN (FORMAT binary)
