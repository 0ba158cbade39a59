"""Makes files in the binary formats that the command reads."""

import bz2
import gzip
import io
import lzma
import zipfile

COMPRESSORS = {".gz": gzip.compress, ".bz2": bz2.compress, ".xz": lzma.compress}


def _saved(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def as_xlsx(*sheets):
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Sheet{number}")
        for row in rows:
            sheet.append(row)
    return _saved(book.save)


def as_parquet(records, **options):
    import pyarrow.parquet

    table = pyarrow.Table.from_pylist(records)
    return _saved(lambda file: pyarrow.parquet.write_table(table, file, **options))


def as_docx(paragraphs, body_xml=""):
    """Word splits a paragraph into runs anywhere, even inside a word."""
    import docx

    document = docx.Document()
    for text in paragraphs:
        document.add_paragraph(text[:7]).add_run(text[7:]).bold = True
    if body_xml:
        wrapped = f"<w:body {docx.oxml.ns.nsdecls('w')}>{body_xml}</w:body>"
        document.element.body.extend(docx.oxml.parse_xml(wrapped))
    return _saved(document.save)


def as_pdf(pages, password=None):
    """A line of the page for each line of its text."""
    import pypdf
    from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject

    def dictionary(**items):
        named = {k: NameObject(f"/{v}") if isinstance(v, str) else v for k, v in items.items()}
        return DictionaryObject({NameObject(f"/{key}"): value for key, value in named.items()})

    writer = pypdf.PdfWriter()
    font = dictionary(
        Type="Font", Subtype="Type1", BaseFont="Helvetica", Encoding="WinAnsiEncoding"
    )
    for text in pages:
        page = writer.add_blank_page(600, 800)
        page.update(dictionary(Resources=dictionary(Font=dictionary(F1=font))))
        lines = "".join(f"<{line.encode('cp1252').hex()}> Tj T* " for line in text.splitlines())
        content = DecodedStreamObject()
        content.set_data(f"BT /F1 10 Tf 12 TL 20 760 Td {lines}ET".encode())
        page.replace_contents(content)
    if password:
        writer.encrypt(password, algorithm="RC4-128")
    return _saved(writer.write)


def as_zip(parts):
    def save(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in parts.items():
                archive.writestr(name, content)

    return _saved(save)
