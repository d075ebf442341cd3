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


def test_gaps_and_a_footer_are_left_out_aloud(load):
    with pytest.warns(UserWarning, match="2 row.*from line 3"):
        assert is_the_curve(load("u,F\n0,0\n0.2,\n0.5,1250.5\n1.25,-0.03\nMaximum,1250.5\n"))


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
