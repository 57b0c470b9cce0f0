"""ClassNK Rules for FRP ships (2025), chapters 2 to 5, with their Guidance."""
