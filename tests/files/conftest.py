import io

import openpyxl
import pytest

from demolit import read_table


@pytest.fixture
def read(tmp_path):
    "Read some bytes, some text, or a mapping from sheets' names to their rows."

    def read(content, **options):
        if isinstance(content, dict):
            book, stream = openpyxl.Workbook(), io.BytesIO()
            book.remove(book.active)
            for name, rows in content.items():
                page = book.create_sheet(name)
                for row in rows:
                    page.append(row)
            book.save(stream)
            content = stream.getvalue()
        file = tmp_path / "table.dat"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(file, **options)

    return read
