"""From text to a `Study`. User text is parsed by our own grammar and never run."""
