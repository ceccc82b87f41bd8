"""From the chosen reading of a grid to its table, with an account of all that is left out."""
