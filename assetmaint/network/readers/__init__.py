"""Readers that turn a utility's network model into the tables that `import` and `plan` take."""
