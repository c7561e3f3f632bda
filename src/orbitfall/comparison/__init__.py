"""The note's methods side by side, and what a lifetime is sensitive to."""
