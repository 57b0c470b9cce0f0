"""One module for each screen. They are imported when first opened."""
