"""Imports only go down. Those inside functions or under TYPE_CHECKING count like any other."""

import ast
from graphlib import TopologicalSorter

from support import ROOT

SOURCE = ROOT / "translator"
FLOORS = [
    "errors files forks notes progress quantities signals text version",
    "language traces",
    "accounts compiler sources",
    "engine reading writing",
    "reasoning mining views",
    "library",
    "experiments",
    "cli explorer",
    "__init__ __main__",
]
FLOOR = {name: floor for floor, names in enumerate(FLOORS) for name in names.split()}
KNOWS_NOTHING_OF = {
    "language": "traces clingo polars",
    "traces": "language files clingo polars pathlib",
    "compiler": "sources files",
    "sources": "language compiler clingo",
    "engine": "sources reading writing files polars",
    "reading": "language compiler engine writing clingo",
    "writing": "language compiler engine clingo",
    "reasoning": "views sources",
    "mining": "views sources reading writing",
    "views": "engine reasoning mining compiler clingo sources reading writing",
}
MODULES = {path.relative_to(SOURCE).with_suffix("").parts: path for path in SOURCE.rglob("*.py")}


def imports(module):
    """The modules that one imports: ours as paths below the package, others by their top name."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name.split(".")[0],) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield (node.module.split(".")[0],)
        elif isinstance(node, ast.ImportFrom):
            base = (*module[: -node.level], *filter(None, (node.module or "").split(".")))
            for alias in node.names:
                options = [(*base, alias.name), (*base, alias.name, "__init__"), base]
                yield next((each for each in options if each in MODULES), (*base, "__init__"))


GRAPH = {module: set(imports(module)) for module in MODULES}


def test_no_import_goes_up():
    for module, targets in GRAPH.items():
        assert ("poql",) not in targets, f"{module} has an absolute import"
        for target in targets & MODULES.keys():
            assert FLOOR[target[0]] <= FLOOR[module[0]], f"{module} imports {target}"


def test_there_is_no_circle_of_modules_or_of_folders():
    ours = {module: targets & MODULES.keys() for module, targets in GRAPH.items()}
    folders = {}
    for module, targets in ours.items():
        folders.setdefault(module[0], set()).update({each[0] for each in targets} - {module[0]})
    for graph in (ours, folders):
        assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def test_each_folder_keeps_to_its_job():
    for module, targets in GRAPH.items():
        known = {target[0] for target in targets}
        assert known.isdisjoint(KNOWS_NOTHING_OF.get(module[0], "").split()), module


def test_only_the_door_knows_the_kinds_of_source():
    kinds = {"dask_frame", "delimited", "event_log", "folder", "frame", "log_file", "workbook"}
    for module, targets in GRAPH.items():
        if module[0] != "sources":
            assert not any(t[0] == "sources" and t[-1] in kinds for t in targets), module
