"""What the server does around the pages: its start, host names, and closed tabs."""
