"""From the user's formula to smaller ones: by simplification, assignment and projection."""
