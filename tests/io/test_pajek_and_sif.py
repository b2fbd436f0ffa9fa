import pytest

VERTICES = '*Vertices 3\n1 "a a" 0.1 0.2 box\n2 b\n3 "c"\n'
PATH = [("a a", "b"), ("b", "c")]


@pytest.mark.parametrize(
    "text",
    [
        VERTICES + "*Arcs\n1 2\n2 3\n",
        VERTICES + "*ARCS 2\n1 2 c Blue\n% note\n2 3 h2 0\n*Edges\n",
        VERTICES + '*Arcs :1 "likes"\n1 2\n*Arcs\n2: 2 3\n',
        (VERTICES + "*Arcslist\n1 2\n2 3\n3\n*Edgeslist\n").replace("\n", "\r\n"),
        '*Vertices 3\n1 "a a"\n5 b\n9 c\n*Arcs\n1 5\n5 9\n',
        '*Vertices 3\nYA "a a"\nYB b\nYC c\n*Arcs\nYA YB\nYB YC\n',
        "*Partition p\n*Vertices 3\n1\n1\n2\n*Network n\n"
        + VERTICES
        + "*Arcs\n1 2\n2 3\n*Vector v\n*Vertices 3\n.1\n.2\n.3\n",
    ],
)
def test_pajek_spellings(read, links, text):
    g = read(text, "a.NET")
    assert (links(g), g.num_vertices(), g.is_directed()) == (PATH, 3, True)


def test_pajek_directions_weights_and_isolated_nodes(read, links):
    g = read("*Vertices 4\n*Arcs\n1 2 0.5\n*Edges\n2 3\n")
    assert links(g) == [("1", "2", 0.5), ("2", "3", 1), ("3", "2", 1)]
    assert g.num_vertices() == 4
    assert not read("*Vertices 2\n*Edges\n1 2\n").is_directed()


def test_pajek_matrices(read, links):
    assert links(read("*Vertices 2\n*Matrix\n0 3\n0 0\n")) == [("1", "2", 3)]
    assert links(read("*Vertices 3 1\n*Matrix\n0 3\n")) == [("1", "3", 3)]


def test_a_project_of_several_networks(read, refusal):
    project = "*Network one\n*Vertices 1\n*Arcs\n*Network two\n*Vertices 2\n*Arcs\n"
    assert "sheet=" in refusal(project).cause
    assert read(project, sheet="two").num_vertices() == 2


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (VERTICES + "*Arcs\n1 2\n3\n", 7, "lacks an end"),
        (VERTICES + "*Arcs\n1 2\n3 4\n", 7, "'4' is not among"),
        (VERTICES + "*Arcs 2\n1 2\n", 5, "truncated"),
        (VERTICES + "*Matrix\n0 1 0\n", 5, "truncated"),
        (VERTICES + "*Arks\n1 2\n", 5, "not a known section"),
        ("*Vertices 3\n1 a\n", 1, "truncated"),
        ("*Vertices 2\n1 a\n1 b\n*Arcs\n", 3, "listed before"),
        ("*Vertices 1000000000000\n*Arcs\n1 2\n", 1, "limit"),
    ],
)
def test_damaged_pajek(refusal, text, line, cause):
    error = refusal(text)
    assert (error.line, cause in error.cause) == (line, True)


def test_sif(read, refusal, links):
    g = read("a a\tpp\tb\tc\nalone\n", "a.sif")
    assert (links(g), g.num_vertices()) == ([("a a", "b"), ("a a", "c")], 4)
    assert links(read("# two of them\na pd b\na pd b\n", "a.SIF")) == [("a", "b")] * 2
    assert refusal("a pp b\nb pp\n", "a.sif").line == 2
