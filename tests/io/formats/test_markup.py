"""What GraphML, GEXF and GML files may hold, and their faults."""

import tracemalloc

import pytest
from reading import LETTERS, SQUARE, edges_of

from fourcycle import InputError

NODES = "".join(f'<node id="{name}"/>\n' for name in "abcd")
EDGES = "".join(f'<edge source="{u}" target="{v}"/>\n' for u, v in sorted(LETTERS))
STRAY = '<edge source="a" target="c"/><edge source="b" target="d"/>'
GML_NODES = "".join(f"node [ id {number} ]\n" for number in range(1, 5))
GML_EDGES = "".join(f"edge [ source {u} target {v} ]\n" for u, v in sorted(SQUARE))


def graphml(body, keys=""):
    return f"<graphml>{keys}<graph>\n{body}</graph></graphml>"


def gexf(body, declarations=""):
    return f"<gexf><graph>{declarations}\n{body}</graph></gexf>"


@pytest.mark.parametrize("wrap", [graphml, gexf])
class TestXml:
    @pytest.mark.parametrize(
        "body",
        [
            EDGES + NODES,
            f"<nodes>{NODES}</nodes><edges>{EDGES}</edges>",
            f"{NODES}<!-- <graph> {STRAY} -->{EDGES}",
            f"{NODES}{EDGES}<!--{STRAY}--><![CDATA[{STRAY}]]>",
            NODES + EDGES.replace('"a"', '"&#97;"', 1).replace('"d"', "'d'"),
            NODES + EDGES.replace("/>", ' label="/>"><data key="k">&nbsp;</data></edge>'),
            f'<node id="a"><graph><nodes><node id="b"/></nodes>{EDGES}</graph></node>{NODES}',
        ],
    )
    def test_layouts(self, read, wrap, body):
        graph, _ = read(wrap(body))
        assert (edges_of(graph), graph.num_vertices) == (LETTERS, 4)

    def test_a_prefix_on_every_element(self, read, wrap):
        content = wrap(NODES + EDGES).replace("<", "<g:").replace("<g:/", "</g:")
        assert edges_of(read(content)[0]) == LETTERS

    @pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "koi8-r", "shift_jis"])
    def test_encodings(self, read, wrap, encoding):
        content = f'\n\n<?xml version="1.0" encoding="{encoding}"?>' + wrap('<node id="Я&amp;"/>')
        assert read(content.encode(encoding))[0].labels.tolist() == ["Я&"]

    def test_entities_are_never_expanded(self, read, wrap):
        laughs = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(12))
        for entities in ('<!ENTITY e0 "a">' + laughs, '<!ENTITY e0 SYSTEM "other.xml">'):
            content = f'<?xml version="1.0"?><!DOCTYPE g [{entities}]>' + wrap('<node id="&e0;"/>&e12;')
            with pytest.raises(InputError, match="not expanded: write its text in its place"):
                read(content)
        assert read(content.replace("&e0;", "a").replace("&e12;", ""))[0].labels.tolist() == ["a"]

    @pytest.mark.parametrize(
        ("body", "message"),
        [
            ("<node/>", "line 2: the node has no id"),
            (EDGES + '<edge source="a"/>', "line 6: the edge has no target"),
            (EDGES + '<edge source="a" target="b" x/>\n' + EDGES, "line 6: .* not valid"),
            (EDGES + "<node id='a'>\n", "line 7: .* mismatched tag"),
        ],
    )
    def test_faults(self, read, wrap, body, message):
        with pytest.raises(InputError, match=message):
            read(wrap(body))

    def test_a_cut_anywhere_is_refused(self, read, wrap):
        content = wrap(NODES + EDGES)
        for size in range(12, len(content), 5):
            with pytest.raises(InputError, match="truncated"):
                read(content[:size])

    def test_several_graphs_are_read_one_at_a_time(self, read, wrap):
        with pytest.raises(InputError, match=r"line 2: .* several graphs"):
            read(wrap(f"{STRAY}</graph><graph>{EDGES}"))
        assert edges_of(read(wrap(EDGES))[0]) == LETTERS


def test_graphml_values_hold_no_edges(read):
    assert edges_of(read(graphml(f'<data key="k">{STRAY}</data>{EDGES}'))[0]) == LETTERS


def test_graphml_names_in_a_run_of_nodes(read):
    key = '<key id="k" for="node" attr.name="name" attr.type="string"/>'
    nodes = "".join(
        f'<node id="n{i}"><data key="j">x</data><data key="k">&lt;{i}</data></node>' for i in range(3)
    )
    graph, _ = read(graphml(f'<!--<node id="x"/><node id="y"/>-->{nodes}', key))
    assert graph.labels.tolist() == read(graphml(nodes, key))[0].labels.tolist() == ["<0", "<1", "<2"]


def test_graphml_names_from_two_keys_and_a_default(read):
    keys = '<key id="k" for="node" attr.name="name" attr.type="long"/>'
    keys += '<key id="l" for="node" attr.name="name" attr.type="string"><default>z</default></key>'
    nodes = '<node id="n0"><data key="k">7</data></node><node id="n1"><data key="l">y</data></node>'
    assert read(graphml(nodes + '<node id="n2"/>', keys))[0].labels.tolist() == ["7", "y", "z"]


def test_hyperedges_are_read_as_rows_with_two_sides(read):
    with pytest.raises(InputError, match=r"hyperedges is not read"):
        read(graphml('<hyperedge id="1"><endpoint node="1"/><endpoint node="2"/></hyperedge>'))
    assert edges_of(read("1 1\n1 2\n", bipartite=True)[0]) == {(1, 1), (1, 2)}


def test_gexf_sides_in_version_1_0_with_a_default(read):
    declared = '<attributes class="node"><attribute id="0" title="type"><default>A</default></attribute>'
    declared += '</attributes><attributes class="edge"><attribute id="1" title="type"/></attributes>'
    nodes = NODES
    for name in "bd":
        nodes = nodes.replace(f'"{name}"/>', f'"{name}"><attvalue id="0" value="B"/></node>')
    assert read(gexf(nodes + EDGES, declared), bipartite=True)[0].labels.tolist() == list("acbd")


@pytest.mark.parametrize("time", [' start="1"/>', ' end="2"/>', '><spells><spell end="2"/></spells></edge>'])
def test_a_dynamic_gexf_has_every_edge(read, time):
    assert edges_of(read(gexf(NODES + EDGES.replace("/>", time, 1)))[0]) == LETTERS


def test_graphml_nodes_that_only_edges_name(read):
    edges = "".join(f'<edge source="{u}" target="{v}"/>' for u, v in LETTERS)
    assert edges_of(read(f'<graphml><graph><node id="a"/>{edges}</graph></graphml>')[0]) == LETTERS


def test_a_graphml_attribute_called_id_does_not_merge_nodes(read):
    nodes = "".join(f'<node id="{name}"><data key="k">7</data></node>' for name in "abcd")
    edges = "".join(f'<edge source="{u}" target="{v}"/>' for u, v in LETTERS)
    content = f'<graphml><key id="k" for="node" attr.name="id"/><graph>{nodes}{edges}</graph></graphml>'
    assert edges_of(read(content)[0]) == LETTERS


def test_gexf_edges_to_nodes_that_are_not_listed(read):
    graph, notes = read(gexf('<node id="a"/>' + EDGES))
    assert (edges_of(graph), "3 ids that no node has, such as 'b'" in notes) == (LETTERS, True)


@pytest.mark.parametrize("kind", ["gml", "graphml"])
def test_memory_does_not_grow_with_attribute_names(read, kind):
    pytest.importorskip("igraph")
    count = 2000
    if kind == "gml":
        content = "graph [" + "".join(f"node [ id {i} a{i} 1 ]\n" for i in range(count)) + "]"
    else:
        keys = "".join(f'<key id="k{i}" for="node" attr.name="a{i}" attr.type="int"/>' for i in range(count))
        content = graphml(
            "".join(f'<node id="{i}"><data key="k{i}">1</data></node>' for i in range(count)), keys
        )
    tracemalloc.start()
    try:
        assert read(content)[0].num_vertices == count
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 4 * count**2


class TestGml:
    @pytest.mark.parametrize(
        "extra",
        [
            "w 1.E-05",
            "w .5 a-b True",
            'note "] edge [ source 1 target 3 ] # \n"',
            "# ] edge [\n",
            "graph [ a 1 ]",
        ],
    )
    def test_attributes_that_play_no_part(self, read, extra):
        graph, _ = read(f"graph [ {extra} {GML_NODES.replace(']', extra + ' ]')}{GML_EDGES}]")
        assert edges_of(graph) == SQUARE

    def test_a_fault_keeps_its_line(self, read):
        with pytest.raises(InputError, match="line 8"):
            read(f'graph [ note "a\nb" size\n1\n{GML_NODES}edge [ source 1 target 9 ] ]')

    def test_several_graphs_are_read_one_at_a_time(self, read):
        second = f"graph [ {GML_NODES}{GML_EDGES}]\n"
        with pytest.raises(InputError, match="several graphs"):
            read(f"graph [ {GML_NODES}]\n{second}")
        assert edges_of(read(second)[0]) == SQUARE

    def test_edges_outside_the_graph(self, read):
        with pytest.raises(InputError, match="line 6: "):
            read(f"graph [ {GML_NODES}]\n{GML_EDGES}")
