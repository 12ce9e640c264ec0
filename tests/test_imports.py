import grimp
import networkx as nx


def test_there_is_no_circle_of_imports():
    """Late imports count, and so do those for annotations."""
    modules = grimp.build_graph("sharp2sat", cache_dir=None)
    imports = nx.DiGraph()
    for module in modules.modules:
        for imported in modules.find_modules_directly_imported_by(module):
            lines = modules.get_import_details(importer=module, imported=imported)
            # The compiled kernels have no source, and so pass for the package itself.
            if any("_kernels" not in line["line_contents"] for line in lines):
                imports.add_edge(module, imported)
    assert len(imports) > 100
    assert [own for own in nx.strongly_connected_components(imports) if len(own) > 1] == []
