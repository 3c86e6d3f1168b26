"""The query language: grammar, syntax tree, printer and rewriting rules."""
