"""From a batch of tables to estimates."""
