import pytest

from cleave_post import InputError, load_experiment

CLEAN = "Weg µm,Kraft\n0,0\n0.5,1250.5\n1.25,-3e-2\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def load(tmp_path):
    def write_and_load(text, saved_as="utf-8", **options):
        (tmp_path / "test.csv").write_bytes(text.encode(saved_as))
        return load_experiment(tmp_path / "test.csv", **options)
    return write_and_load


def is_the_curve(curve):
    return curve.displacement.tolist() == [0, 0.5, 1.25] and curve.force.tolist() == [0, 1250.5, -0.03]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings(load, encoding):
    curve = load(GERMAN, encoding)
    assert is_the_curve(curve) and curve.displacement_name == "Weg μm"


def test_a_code_page_is_assumed_aloud_or_named(load):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert is_the_curve(load(GERMAN, "cp1252"))
    assert load("Ход;Сила\n0;0\n1;2\n", "cp1251", encoding="cp1251").force_name == "Сила"


@pytest.mark.parametrize("text", [
    CLEAN, GERMAN, CLEAN.rstrip(), CLEAN.replace("\n", "\r\n"), CLEAN.replace("\n", "\r"),
    CLEAN.replace(",", "\t"), CLEAN.replace(",", ", "), GERMAN.replace(";", "\t"), GERMAN.replace(";", "|"),
    "# u F\n  0   0\n0,5 1250,5\n 1,25  -0,03  \n",
    "0,0\n0.5,1250.5\n1.25,-0.03\n",
    "sep=;\nProbe 3, 12.5.2021;\nBreite;100;Dicke;50\n;\n" + GERMAN.replace("\n", ";\n\n"),
    'u,F\n"0","0"\n"0,5","1.250,5"\n"1,25","\u22120,03"\n',
    "u;F\n0;0\n0,5;1\u00a0250,5\n1,25;-0,03\n",
    'u,F\n0,0\n.5,"1,250.5"\nu,F\n+1.25,-3.0D-02\n',
    "Load,Extension\n0,0\n1250.5,0.5\n-0.03,1.25\n",
    "Time,F,s\n(s),(N),(mm)\n1,0,0\n2,1250.5,0.5\n3,-0.03,1.25\n",
    ",note,u,F\n,start,0,0\n,,0.5,1250.5\n,end,1.25,-0.03\n",
])
def test_ways_of_saving_one_curve(load, text):
    assert is_the_curve(load(text))


TITLES = [
    "Specimen 3, width 50 mm", "Beam A, all lengths in mm", "Beam, span in mm", "Beam,mm", "Load test,Monday",
    "Load cell 5 kN, rate 2 mm/min", "Load test, deflection in mm", "Kraftmessung an Balken A, Maße in mm",
    "Bending, mm, second series", "Prism 40x40x160mm, notch 5mm deep",
]


@pytest.mark.parametrize("title", TITLES)
@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("header", ["", "u,F\n", "mm,N\n", "u,F\n(mm),(N)\n"])
def test_a_title_does_not_swap_the_columns(load, title, separator, header):
    text = f"{title}\n{header}0,0\n0.5,1250.5\n1.25,-0.03\n"
    assert is_the_curve(load(text.replace(",", separator)))


@pytest.mark.parametrize("title", TITLES)
@pytest.mark.parametrize("header", ["Force,x", "F (N),s (mm)", "N,mm"])
def test_a_title_does_not_hide_the_header_under_it(load, title, header):
    curve = load(f"{title}\n{header}\n10,1\n20,3\n")
    assert (curve.displacement.tolist(), curve.force.tolist()) == ([1, 3], [10, 20])
    assert [curve.force_name, curve.displacement_name] == header.split(",")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("header", [
    "Load (N) Travel (mm)", "# force u", "F in N  s in mm", "Kraft;Traverse", "Test force;Stroke",
    "Load 10 kN;Extensometer 50 mm", "Load;Extension\ncell;crosshead", "Load;Extension\nkgf;in",
    "F/kN;s/mm",
])
def test_headers_that_put_the_force_first(load, header):
    separator = ";" if ";" in header else " "
    assert load(f"{header}\n10{separator}1\n20{separator}3\n").force.tolist() == [10, 20]


@pytest.mark.filterwarnings("error")
def test_the_numbers_bear_out_a_header_that_reads_like_a_title(load):
    assert is_the_curve(load("Specimen 1 load,crosshead\n0,0\n1250.5,0.5\n-0.03,1.25\n"))


@pytest.mark.parametrize("text, force, message", [
    ("Beam, span in mm\n1,10\n3,20\n", [10, 20], "test.csv:1: this line is taken for a title"),
    ("Sample load,sample extension\n10,1\n20,3\n", [10, 20], "column 2 is taken for the displacement"),
    ("Load,Extension\n1,10\n2,20\n3,5\n", [1, 2, 3], "column 2 is taken for the displacement"),
])
def test_a_doubtful_order_is_chosen_aloud(load, text, force, message):
    with pytest.warns(UserWarning, match=message):
        assert load(text).force.tolist() == force


def test_a_title_does_not_choose_among_three_columns(load):
    with pytest.raises(InputError, match="--columns X,Y"):
        load("Load test,Monday,lengths in mm\n0,0,0\n1,0.5,1250.5\n2,1.25,-0.03\n")


def test_gaps_and_a_footer_are_left_out_aloud(load):
    with pytest.warns(UserWarning, match="2 row.*from line 3"):
        assert is_the_curve(load("u,F\n0,0\n0.2,\n0.5,1250.5\n1.25,-0.03\nMaximum,1250.5\n"))


@pytest.mark.parametrize("labels, footer", [
    ("aaa", "Total,1.75,1250.47"), ("abb", "Mean,0.58,416.8\n\nMax.,1.25,1250.5"),
    ("aaa", "Razem,1.75,1250.47"), ("123", "Somme,1.75,1250.47")])
def test_labelled_rows_that_sum_up_the_curve_are_left_out_aloud(load, labels, footer):
    rows = "".join(f"{label},{row}\n" for label, row in zip(labels, CLEAN.splitlines()[1:]))
    with pytest.warns(UserWarning, match="footer .* from line 5"):
        assert is_the_curve(load(f"Specimen,Displacement (mm),Load (N)\n{rows}{footer}\n"))


@pytest.mark.filterwarnings("error")
def test_the_labels_of_a_tests_phases_are_no_footer(load):
    assert len(load("Phase,u,F\nup,0,0\nup,1,5\nup,2,9\ndown,1,4\ndown,0,0\n").force) == 5


def test_columns_by_name_or_number(load):
    text = "a,b [N],c\n9,0,0\n9,1250.5,0.5\n9,-0.03,1.25\n"
    assert is_the_curve(load(text, columns=["C", "b"])) and is_the_curve(load(text, columns=[3, 2]))
    with pytest.raises(InputError, match=r"--columns X,Y from 1 \(a\), 2 \(b \[N\]\), 3 \(c\)"):
        load(text)
    with pytest.raises(InputError, match="'d' does not name one column"):
        load(text, columns=["d", 1])


def test_a_mark_that_could_group_thousands_must_be_named(load):
    text = "u\tF\n1\t1,250\n2\t2,500\n"
    with pytest.raises(InputError, match="test.csv:2: 1,250 .* --decimal"):
        load(text)
    assert load(text, decimal=",").force.tolist() == [1.25, 2.5]
    assert load(text, decimal=".").force.tolist() == [1250, 2500]


@pytest.mark.parametrize("text, message", [
    ("", "no two columns"),
    ("F\n1\n2\n3\n", "no two columns"),
    ("PK\x03\x04", "Save it as CSV"),
    ("u,F\n0,0\n1,2 kN\n2,3\n3,4\n", "test.csv:3: '2 kN' is not a number"),
    ("u,F\nca. 0,0\n1,2\n2,3\n", "test.csv:2: 'ca. 0' is not a number"),
    ("u,F\n0,0\n1,2\n2,3O\n", "test.csv:4: '3O' is not a number"),
    ("u;F\n0;0\n0.5;1\n0,7;2\n", "line 3 has a decimal point .* line 4 a decimal comma"),
])
def test_refusals(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)
