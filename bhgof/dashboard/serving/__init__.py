"""What the server does around the pages: their order, host names, and memory."""
