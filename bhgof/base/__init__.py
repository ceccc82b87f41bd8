"""What every part needs: errors, checks of settings, array types, random streams and files."""
