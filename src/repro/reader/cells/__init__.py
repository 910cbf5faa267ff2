"""From bytes to cells of text, and from those to numbers."""
