import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import demolit
from demolit import DataError, by_age, read_table
from demolit._core.ages import AgeGroup, parse_age
from demolit._files.open.unpack import MOST_BYTES
from demolit._files.open.workbook import MOST_UNPACKED

reuse_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
ROWS = [["Idade", "São Paulo"], ["15-19", 1234.5], ["20-24", 98765], ["25-29", None]]


def check(table):
    expected = pd.DataFrame(ROWS[1:], columns=ROWS[0])
    pd.testing.assert_frame_equal(table, expected, check_dtype=False)


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8",
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "cp1252",
        "mac_roman",
        "cp850",
    ],
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, end):
    check(
        read(
            end.join(
                ["Idade,São Paulo", "15-19,1234.5", "20-24,98765", "25-29,"]
            ).encode(encoding)
        )
    )


@pytest.mark.parametrize(
    "text",
    [
        'Idade,São Paulo\n15-19,"1,234.5"\n20-24,"98,765"\n25-29,:\n',
        "sep=;\nIdade;São Paulo;;\n15-19;1.234,5;;\n;;;\n20-24;98.765;;\n25-29;.;;\n",
        "Idade\tSão Paulo\n15-19\t1 234,5\n"
        "20-24\t98\xa0765\n25-29\tNA\n\nTotal\t99 999,5\n",
        "Births, by age\n\nIdade     São Paulo\n"
        "15-19     1234.5\n20-24     98765\n25-29     ..\n",
        "Table 3, births\nYear,2020\n\n Idade , São Paulo \n"
        "15-19, 1234.5\n20-24,98765\n25-29,\nSource: IBGE, 2020\n",
        '"","Idade","São Paulo"\n"1","15-19",1234.5\n'
        '"2","20-24",98765\n"3","25-29",NA\n',
        "# a comment, with a comma\nIdade|São Paulo\n"
        "15-19|1'234.5\n20-24|9.8765e4\n25-29|\n",
    ],
)
def test_layouts(read, text):
    check(read(text))


def xlsx(*sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        page = book.create_sheet()
        for row in rows:
            page.append(row)
    book.save(stream)
    return stream.getvalue()


def test_workbooks_and_stata(read):
    titled = [["Births"], [], *ROWS, [], ["Note: made up"]]
    check(read(xlsx(titled)))
    check(read(xlsx([["other", 1]], titled), sheet="Sheet2"))
    old, stream = xlwt.Workbook(), io.BytesIO()
    page = old.add_sheet("one")
    for i, row in enumerate(titled):
        for j, cell in enumerate(row):
            page.write(i, j, cell)
    old.save(stream)
    check(read(stream.getvalue()))
    for version in 114, 118:
        stream = io.BytesIO()
        pd.DataFrame({"age": [20.0, 99.0]}).to_stata(
            stream, write_index=False, version=version
        )
        assert read(stream.getvalue(), missing=99)["age"].fillna(-1).tolist() == [
            20,
            -1,
        ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('age,n\n15,"1,234"\n16,987\n', "1,234.*decimal="),
        ("age;n\n15;1.234\n16;987\n", "1.234.*decimal="),
        ("age;n\n15;1.5\n16;2,5\n", "mixes decimal marks"),
        ("age,rate\n15,0.1\n16,0,2\n17,0.3\n", "Line 3 has 3 cells"),
        ("age a b\n15 1 2\n16 3\n17 4 5\n", "Line 3.*missing value"),
        ("age,n,n\n15,1,2\n16,3,4\n", "named n"),
        ("", "empty"),
        ("age,n\n15,1.234\n16,987\n", "1.234.*decimal="),
        ('age,n,note\n15,1,a\n16,2,"b\n17,3,c\n', "never closed"),
        (b"%PDF-1.7", "PDF"),
        (b"PK\x03\x04 cut short", "damaged"),
        (xlsx(ROWS, ROWS), "several sheets.*sheet="),
        (xlsx([["age", "n"], [15, "=1+1"], [16, 2]]), "never calculated"),
        (
            xlsx([["age", "n"], [pd.Timestamp("2020-05-09"), 1], ["15-19", 2]]),
            "spreadsheet|Spreadsheets",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_refusals(read, content, message):
    with pytest.raises(DataError, match=message):
        read(content)


def test_an_option_settles_it(read):
    text = 'age,n\n15,"1,234"\n16,987\n'
    assert [read(text, decimal=mark)["n"][0] for mark in ".,"] == [1234, 1.234]
    assert read("code,n\nNA,1\nZA,-\n", missing="-").fillna(0).to_numpy().tolist() == [
        ["NA", 1],
        ["ZA", 0],
    ]


def test_reshaping_loses_nothing_quietly(read):
    across = by_age(read("15-19,20-24,25-29\n0.1,0.2,0.3\n"))
    assert across.iloc[:, 0].to_dict() == {"15-19": 0.1, "20-24": 0.2, "25-29": 0.3}
    for text, message in [
        ("age,a,b\n15,-,1\n16,-,2\n", "Not a number in column 'a'"),
        ("age,rate\n15,10%\n16,20%\n", "Not a number"),
        ("region,age,n\nN,15,1\nN,16,2\nS,15,3\nS,16,4\n,15,5\nW,16,6\n", "No label"),
    ]:
        with pytest.raises(DataError, match=message):
            by_age(read(text))


def test_the_awkward_inputs(inputs):
    clean, spanish = (
        by_age(read_table(inputs / f"rates_{n}.csv"))
        for n in ("clean", "spreadsheet_es")
    )
    assert clean["rate"].equals(spanish["Tasa"])
    with pytest.raises(DataError, match="5-9 and 10-14 into dates"):
        read_table(inputs / "counts_ages_as_dates.csv")
    with pytest.raises(DataError, match="web page"):
        read_table(inputs / "login_page_saved_as_asfrRR.txt")


def test_limits(read, tmp_path):
    with pytest.raises(DataError, match="above 150"):
        by_age(read("age,n\n1,5\n2,5\n1000000000,5\n"))
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    with pytest.raises(DataError, match="too large"):
        read_table(tmp_path / "huge.csv")
    stream = io.BytesIO(xlsx(ROWS))
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(MOST_UNPACKED))
    with pytest.raises(DataError, match="too large"):
        read(stream.getvalue())


def test_a_long_file_loses_no_row_between_blocks(read):
    n = 750_400
    table = read(
        "age,n\n"
        + "".join(f"{i % 90},{i % 7}\n" for i in range(n))
        + "Source: made up\n"
    )
    assert np.array_equal(table, np.arange(n)[:, None] % [90, 7])


@pytest.mark.filterwarnings("ignore::demolit.DemolitWarning")
@settings(reuse_folder, max_examples=400)
@given(
    st.binary(max_size=200)
    | st.text('age0159,.;-" \t\n+', max_size=60).map(lambda s: ("age,n\n" + s).encode())
    | st.text("a01,;. \n", max_size=40).map(str.encode)
)
def test_any_bytes_give_a_table_or_a_data_error(read, content):
    try:
        assert len(read(content)) > 0 and isinstance(
            by_age(read(content)), pd.DataFrame
        )
    except DataError as error:
        assert str(error)


labels = st.text("abÉ=+-@,;'\" $<", min_size=1, max_size=8).map(
    lambda s: (s + "z").strip()
)


@reuse_folder
@given(
    st.lists(labels, min_size=1, max_size=4, unique=True),
    st.data(),
    st.sampled_from(["csv", "xlsx"]),
)
def test_written_tables_read_back_whole(tmp_path, names, data, ending):
    row = st.lists(st.floats(0, 1e12), min_size=len(names), max_size=len(names))
    ages = pd.Index(["0-4", "5-9", "10-14", "15+"], name="age")
    table = pd.DataFrame(data.draw(st.lists(row, min_size=4, max_size=4)), ages, names)
    demolit.write_table(table, tmp_path / f"table.{ending}")
    pd.testing.assert_frame_equal(
        by_age(read_table(tmp_path / f"table.{ending}")), table, rtol=1e-14
    )


@given(st.integers(0, 120), st.integers(2, 20))
def test_age_labels_in_five_languages(start, width):
    last, stop = start + width - 1, start + width
    for form in [
        "{} to {} years",
        "de {} a {} años",
        "{} a {} anos",
        "De {} à {} ans",
        "{} bis {} Jahre",
    ]:
        assert parse_age(form.format(start, last)) == AgeGroup(start, stop)
    assert parse_age(f"{start} bis unter {stop}") == AgeGroup(start, stop)
    for form in [
        "{} and over",
        "{} años y más",
        "{} anos ou mais",
        "{} ans et plus",
        "{} Jahre und älter",
    ]:
        assert parse_age(form.format(start)) == AgeGroup(start, np.inf)
    for form in [
        "Under {}",
        "Menores de {} años",
        "Menos de {} anos",
        "Moins de {} ans",
        "unter {} Jahren",
    ]:
        assert parse_age(form.format(width)) == AgeGroup(0, width, open_below=True)
