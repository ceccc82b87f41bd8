"""What takes a script in the browser: the tab's storage, downloads, and taps on charts."""
