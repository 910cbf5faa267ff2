"""One module for each way to lay out a series. See `repro.reader.recognise` for what a module must offer."""
