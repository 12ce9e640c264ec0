"""What every stage uses: errors, limits, progress, large numbers and text for people."""
