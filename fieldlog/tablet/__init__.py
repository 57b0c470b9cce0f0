"""The app in a browser, which is the only way that a finger reaches it on Windows."""
