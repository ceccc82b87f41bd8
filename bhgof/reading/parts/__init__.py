"""The parts of a grid that every layout starts from: its numbers, header, labels and columns."""
