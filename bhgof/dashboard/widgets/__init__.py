"""The controls. Each is drawn from the visit, and hands what is entered back to it."""
