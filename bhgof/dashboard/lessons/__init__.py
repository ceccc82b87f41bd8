"""The state and the parts of the teaching and simulation pages."""
