"""One tool at work, in a process of its own. Prints what it measured as JSON."""

import json
import sys
import warnings
from pathlib import Path

from harness import middles, timed

IN_TURNS = sys.argv[-1] == "in turns"


def workload(count_cases, path):
    """The seconds and the count of cases for each query; in turns of 25, if asked to."""
    queries = Path(path).read_text().splitlines()
    if not IN_TURNS:
        return [timed(count_cases, query) for query in queries]
    print([], flush=True)
    for start in range(0, len(queries), 25):
        input()
        print(json.dumps([timed(count_cases, query) for query in queries[start:][:25]]), flush=True)
    input()
    sys.exit()


def counting(log, **options):
    """Like Cortado below: from the text of a query to its matching variants and count of cases."""

    def count_cases(text):
        result = log.query(text, "cortado", **options)
        return len(result) if result.variants else 0

    return count_cases


def poql(path, queries):
    from poql import read_log

    return workload(counting(read_log(path)), queries)


def warm(path, queries):
    from poql import read_log

    count_cases = counting(read_log(path, cache=True))
    for query in Path(queries).read_text().splitlines():
        count_cases(query)
    return workload(count_cases, queries)


def program(path, queries):
    from poql import read_log

    log = read_log(path, cache=True)
    return workload(counting(log, engine="program", order="levels"), queries)


def with_ids(path, queries):
    from poql import read_log

    log = read_log(path, cache=True)
    return workload(lambda text: len(log.query(text, "cortado").case_ids), queries)


def cold(path, queries):
    """Each query meets a log for which nothing is derived, and of which no answer is kept."""
    from poql import Log, read_log

    loaded = read_log(path, cache=True)._backing.loaded
    return workload(lambda text: counting(Log(loaded))(text), queries)


def cortado(path, queries):
    from cortado_core.utils.cvariants import get_concurrency_variants
    from cortado_core.variant_query_language import check_query_tree_against_graph, parse_query
    from pm4py.objects.log.importer.xes import importer

    log = importer.apply(path, parameters={"show_progress_bar": False})
    graphs = [each for variant in get_concurrency_variants(log) for each in variant.graphs.items()]
    activities = {label for graph, _ in graphs for label in graph.events}
    check = check_query_tree_against_graph.check_query_tree

    def count_cases(text):
        tree = parse_query.parse_query_to_query_tree(text)
        return sum(cases for graph, cases in graphs if check(tree, graph, activities, True))

    return workload(count_cases, queries)


def poql_reading(path):
    import poql.reading.whole

    return timed(poql.read_log, path)[0]


def r4pm_reading(path):
    import r4pm

    return timed(r4pm.df.import_xes, path)[0]


def filters(path):
    """pm4py's filters ignore overlap and ties, so they are comparable in time but not in answer."""
    import pm4py

    from poql import read_log

    (ours, log), (theirs, frame) = timed(read_log, path), timed(pm4py.read_xes, path)
    times = {"read the file": ([ours], [theirs])}
    labels = list(log.activities)
    pairs = list(zip(labels, labels[1:] + labels[:1], strict=True))
    comparable = {
        "'{}' isC": lambda a, b: pm4py.filter_event_attribute_values(
            frame, "concept:name", [a], level="case"
        ),
        "'{}' isS": lambda a, b: pm4py.filter_start_activities(frame, [a]),
        "'{}' isE": lambda a, b: pm4py.filter_end_activities(frame, [a]),
        "'{}' isDF '{}' >= 1": lambda a, b: pm4py.filter_directly_follows_relation(frame, [(a, b)]),
        "'{}' isEF '{}' >= 1": lambda a, b: pm4py.filter_eventually_follows_relation(
            frame, [(a, b)]
        ),
    }
    for query, their_filter in comparable.items():
        times[f"`{query.format('A', 'B')}`"] = [
            middles([timed(work, *pair)[0] for pair in pairs])
            for work in (
                lambda *pair, query=query: log.query(query.format(*pair)).case_ids,
                their_filter,
            )
        ]
    return times


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print("\n" + json.dumps(globals()[sys.argv[1]](*sys.argv[2:4])))
