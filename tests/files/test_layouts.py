"""One simulated table, laid out in the many ways that offices lay tables out."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from demolit import DataError, DemolitWarning, by_age
from demolit._files.open import parse_in_bulk, unpack

COUNTS = np.random.default_rng(0).integers(1200, 9000, (12, 4))
ROWS = COUNTS.tolist()
LABELS = {
    "single": list(range(12)),
    "bare": list(range(0, 60, 5)),
    "ranges": [f"{a}-{a + 4}" for a in range(0, 60, 5)],
}
NAMES = {
    "none": [],
    "plain": [["Age", "a", "b", "c", "d"]],
    "foreign": [["Kelompok", "a", "b", "c", "d"]],
    "corner": [["", "a", "b", "c", "d"]],
    "years": [["Age", 1990, 2000, 2010, 2020]],
    "years, corner": [["", 1990, 2000, 2010, 2020]],
    "over years": [["Age", "People", "", "", ""], ["", 1990, 2000, 2010, 2020]],
    "merged": [["Age", "Town", "", "Land", ""], ["", "M", "F", "M", "F"]],
    "age below": [["", 1990, "", 2000, ""], ["Age", "M", "F", "M", "F"]],
    "three": [
        ["Age", "Census", "", "", ""],
        ["", "Town", "", "Land", ""],
        ["", "M", "F", "M", "F"],
    ],
    "stub": [["", "a", "b", "c", "d"], ["age", "", "", "", ""]],
}
UNDER = [
    [],
    [[""] * 5],
    [["(years)", *["(persons)"] * 4]],
    [[1, 2, 3, 4, 5], [""] * 5],
    [["-", "(persons)", "-", "%", ""]],
    [["A", 1, 2, 3, 4]],
    [[f"({j})" for j in range(1, 6)]],
]
ABOVE = [[], [["Table 7. Population by age"]], [["Census"], ["Year:", 2020], []]]
BELOW = [[], [[], ["Source: made up, 2020"]], [["Total", *COUNTS.sum(axis=0).tolist()]]]


def saved(rows, separator):
    if separator == "xlsx":
        return {"Table": [[None if c == "" else c for c in row] for row in rows]}
    return "\n".join(separator.join(map(str, row)) for row in rows)


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    *map(st.sampled_from, [ABOVE, list(NAMES), UNDER, list(LABELS), BELOW]),
    st.sampled_from([",", ";", "\t", "xlsx"]),
)
@example(ABOVE[2], "none", [], "single", [], "xlsx")
def test_any_heading(read, above, names, under, labels, below, separator):
    body = [[age, *row] for age, row in zip(LABELS[labels], ROWS, strict=True)]
    rows = above + NAMES[names] + ([] if names == "none" else under) + body + below
    assert by_age(read(saved(rows, separator))).to_numpy().tolist() == ROWS


@pytest.mark.parametrize(
    ("upper", "lower", "names"),
    [
        ("Age,Town,,Land,", ",M,F,M,F", "Town M,Town F,Land M,Land F"),
        ("Age,,Town,,Land", ",M,F,M,F", "Town M,Town F,Land M,Land F"),
        ("Age,All,Sex,,x", ",,M,F,", "All,M,F,x"),
    ],
)
def test_joined_names(read, upper, lower, names):
    body = saved([[age, *row] for age, row in enumerate(ROWS)], ",")
    assert ",".join(read(f"{upper}\n{lower}\n{body}")) == f"Age,{names}"


@pytest.mark.parametrize(
    "text",
    [
        "id,sex,q\n1,2,3\n2,1,1\n3,2,4\n4,1,2\n",
        "region,age,agem\nNorth,,\nNorth,31,22\nSouth,28,\nNorth,40,19\n",
        "region,agem,x\nNorth,don't know,y\nNorth,22,y\nSouth,25,z\nNorth,19,y\n",
        "country,15-19,20-24,25-29\nA,1800,1950,2100\nB,5,6,7\nC,5,6,7\nD,8,9,9\n",
        "age,n\nTotal,2010\n0-4,1000\n5-9,600\n10-14,410\n",
    ],
)
def test_a_first_row_of_data_is_not_taken_for_names(read, text):
    table = read(text)
    assert ",".join(table) == text.partition("\n")[0] and len(table) == 4


@pytest.mark.parametrize(
    "text",
    [
        "# made up\n# age n\n15 7\n16 8\n17 9\n",
        "age,n\n15,\uff17\n16,8\n17,9\n",
        "#age,n\n15,7\n16,8\n17,9\n",
        "% age; n\n15;7\n16;8\n17;9\n",
        'age\tn\n"1"\t15\t7\n"2"\t16\t8\n"3"\t17\t9\n',
        "age,n\n15,7\nage,n\n16,8\n17,9\n",
    ],
)
def test_comments_row_names_and_joined_files(read, text):
    assert read(text).to_dict("list") == {"age": [15, 16, 17], "n": [7, 8, 9]}


@pytest.mark.parametrize(
    "text",
    [
        "sex,age,n\nF,0-4,1\n,5-9,2\n,10+,3\nM,0-4,4\n,5-9,5\n,10+,6\n",
        "age,sex,n\n0-4,F,1\n,M,4\n5-9,F,2\n,M,5\n10+,F,3\n,M,6\n",
        "age,n\nF,\n0-4,1\n5-9,2\n10+,3\nM,\n0-4,4\n5-9,5\n10+,6\n",
        "age,n\nF,6\n0-4,1\n5-9,2\n10+,3\nM,15\n0-4,4\n5-9,5\n10+,6\n",
        "age,n\nF,\nAll,6\n0-4,1\n5-9,2\n10+,3\nM,\nAll,15\n0-4,4\n5-9,5\n10+,6\n",
        "sex,age,n\nF,,\n,0-4,1\n,5-9,2\n,10+,3\nM,,\n,0-4,4\n,5-9,5\n,10+,6\n",
        "sex,age,n\nF,0-4,1\nF,5-9,2\nF,10+,3\nF,,6\nM,0-4,4\nM,5-9,5\nM,10+,6\nM,,15\n",
    ],
)
def test_labels_written_once_and_subtotals(read, text):
    assert by_age(read(text)).to_dict("list") == {"F": [1, 2, 3], "M": [4, 5, 6]}


CSV = b"age,n\n15,7\n16,8\n"


def zipped(**files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        lambda c: zipped(**{"a.csv": c, "README.txt": "x", "__MACOSX/._a.csv": "x"}),
        lambda c: zipped(**{"a.csv.gz": gzip.compress(c)}),
    ],
)
def test_packed_files(read, monkeypatch, pack):
    assert read(pack(CSV))["n"].tolist() == [7, 8]
    with pytest.raises(DataError, match="damaged"):
        read(pack(CSV)[:-9])
    monkeypatch.setattr(unpack, "MOST_BYTES", 5000)
    with pytest.raises(DataError, match="too large"):
        read(pack(CSV + b"17,9\n" * 1000))


def test_a_zip_of_two_tables(read):
    content = zipped(**{"in/a.csv": CSV, "in/b.csv": CSV.replace(b"7", b"1")})
    with pytest.raises(DataError, match=r"in/a.csv, in/b.csv.*sheet="):
        read(content)
    assert read(content, sheet="b.csv")["n"].tolist() == [1, 8]


def test_a_workbooks_errors_and_far_cells(read):
    table = read({"S": [["age", "n"], [15, "#DIV/0!"], [16, 8], [17, 9], [18, 9]]})
    with pytest.raises(DataError, match="#DIV/0!"):
        by_age(table)
    with pytest.raises(DataError, match="stray cell"):
        read({"S": [["age", "n"], [15, 7], *[[]] * 5000, {"XFD": 1}]})


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Возраст;Женщины"),
        ("koi8_r", "Возраст;Женщины"),
        ("cp932", "年齢;女性"),
        ("gb18030", "年龄;女性"),
        ("cp949", "연령;여자"),
        ("cp1253", "Ηλικία;Γυναίκες"),
    ],
)
def test_other_code_pages(read, encoding, names):
    assert ";".join(read(f"{names}\n15;7\n16;8\n".encode(encoding))) == names


def test_a_guessed_code_page_is_owned_up_to(read):
    content = "Численность постоянного населения\nx;Женщины\n15;7\n16;8\n"
    with pytest.warns(DemolitWarning, match="read as cp1251.*encoding="):
        assert read(content.encode("cp1251"))["Женщины"].tolist() == [7, 8]


def test_empty_and_ignored_columns_are_named(read):
    with pytest.warns(DemolitWarning, match="no values: women"):
        by_age(read("age,men,women\n15,7,\n16,8,\n"))
    with pytest.raises(DataError, match="rate is empty"):
        by_age(read("year,age,rate\n1990,15,\n2000,15,\n"), add=True)
    with pytest.warns(DemolitWarning, match="Ignored weight"):
        by_age(read("year,age,value,weight\n1990,15,7,.5\n2000,15,8,.7\n"))


def long_file(separator=",", decimal=".", last=(), notes=""):
    "3,000 simulated rows, then some others."
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"code": rng.choice(["NA", "ZA"], 3000)})
    table["age"], table["n"] = rng.integers(0, 99, 3000), rng.integers(0, 999, 3000)
    table["rate"] = rng.uniform(0, 1, 3000).round(4)
    text = table.to_csv(
        index=False, sep=separator, decimal=decimal, lineterminator="\n"
    )
    return f"Made up\n\n{text}" + "".join(f"{line}\n" for line in last) + notes


@pytest.mark.parametrize(
    "text",
    [
        long_file(),
        long_file(notes='\nSource: none, 2020\n"Two\nlines"\n'),
        long_file(notes='"footnoteSeqID","Footnote"\n"1","Made up in 2020"\n'),
        long_file(";", ",", ["ZA;1;1.234;0,5", ";;;", "ZA;2;NA;.."]),
        long_file(";", ",", ["code;age;n;rate", "ZA;85+;7;0,5"]),
        long_file(",", ".", ['ZA,1,"1,234",0.5', "ZA,2,7,O.5", "ZA,3", "ZA,4,5,0.1,,"]),
        long_file(" ", ".", ["ZA  1  .  0.5"]),
        long_file("\t", ".", ["ZA\t1\t1 234\tTRUE", "ZA\t1\t5\tinf"]),
        long_file(",", ".", ["ZA,1,5,0,5", "ZA,1,5,0.5"]),
        long_file(" ", ".", ["ZA 1 0.5", "ZA 1 5 0.5"]),
        long_file(";", ",", ["ZA;1;5;0.5"]),
        long_file(",", ".", ['"ZA,1,5,0.5', "ZA,1,5,0.5"]),
        "age;n\n" + "15;987\n" * 3000 + "16;1.000\n",
    ],
    ids=range(13),
)
def test_a_long_file_reads_as_a_short_one_would(read, monkeypatch, text):
    def outcome():
        try:
            table = read(text)
        except DataError as error:
            return str(error)[:45]
        return table.astype(str).to_csv(), list(table.dtypes), table.attrs

    quick = outcome()
    monkeypatch.setattr(parse_in_bulk, "LONG", 10**6)
    assert quick == outcome()


def test_a_long_file_goes_to_pandas(read, monkeypatch):
    monkeypatch.setattr("demolit._files.open.read_table.sheet_of", None)
    assert read(long_file(";", ",", notes="Source: none\n")).shape == (3000, 4)
