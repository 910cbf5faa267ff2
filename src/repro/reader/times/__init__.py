"""From stamps as people write them to one timeline."""
