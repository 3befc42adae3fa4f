-- Even of waveform chunks, this is only about 2 MB.
FETCH 256 FROM pages
