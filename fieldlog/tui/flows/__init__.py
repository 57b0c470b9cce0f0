"""Things that take several questions, and that more than one screen starts."""
