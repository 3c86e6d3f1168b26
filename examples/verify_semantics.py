"""Ask about all traces at once: does a set on the right differ from an OR of leaves?

The paper says that it does. For isEF, only an order that no log can hold shows it.
"""

import poql

a = poql.activity("A")
for relation in (a.is_directly_followed, a.is_eventually_followed, a.is_parallel):
    with_set = relation(poql.any_of("B", "C"))
    with_or = relation("B") | relation("C")
    print(f"{with_set}  against  {with_or}")
    for any_order in (False, True):
        verdict = poql.equivalent(with_set, with_or, any_order=any_order)
        shown = f": {verdict.counterexample}" if verdict.counterexample else ""
        print(f"  {'any partial order' if any_order else 'orders of logs':17}  {verdict}{shown}")
