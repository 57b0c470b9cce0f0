"""Keeps hash-linked entries and their attachments. It knows nothing of what they mean."""
