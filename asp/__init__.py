"""The semantics of poql, as logic programs that plain clingo runs."""
