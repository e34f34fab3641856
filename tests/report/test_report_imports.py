"""The modules of the report import each other one way only."""

from graphlib import TopologicalSorter

import grimp


def test_no_import_leads_back_to_its_module_even_from_inside_a_function():
    graph = grimp.build_graph("chlorfem", cache_dir=None)
    modules = graph.find_descendants("chlorfem.report") | {"chlorfem.report"}
    imports = {name: graph.find_modules_directly_imported_by(name) & modules for name in modules}
    assert "chlorfem.report.page.html" in imports["chlorfem.report.page"]  # inside a function
    TopologicalSorter(imports).prepare()  # raises CycleError, which names the modules
