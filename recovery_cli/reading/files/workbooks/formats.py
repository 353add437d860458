"""Tells the formats apart by their content, since a file's name often misleads."""

import io

from recovery_cli.reading.files.sheet import Sheet
from recovery_cli.reading.files.text import OLD_OFFICE_SIGNATURE, ZIP_SIGNATURE, decode
from recovery_cli.reading.files.workbooks import damage, excel_xml, ods, web_page, xlsx


def read_workbook(data: bytes, file: str) -> list[Sheet]:
    if data.startswith(OLD_OFFICE_SIGNATURE):
        from recovery_cli.reading.files.workbooks import xls

        with damage.reading(file, xls.EXPECTED):
            return xls.read_xls(data, file)
    if data.startswith(ZIP_SIGNATURE):
        return _read_archive(data, file)
    head = data[:4096].replace(b"\0", b"")
    if b"<Workbook" in head or b":Workbook " in head:
        with damage.reading(file, excel_xml.EXPECTED):
            return excel_xml.read_excel_xml(io.BytesIO(data.lstrip()), file)
    if b"<office:document" in head:
        with damage.reading(file, ods.EXPECTED):
            return ods.read_ods([io.BytesIO(data)], file)
    with damage.reading(file, web_page.EXPECTED):
        is_archive = head.lstrip().lower().startswith(b"mime")
        return web_page.read_web_page(
            web_page.page_in_archive(data) if is_archive else decode(data, file), file
        )


def _read_archive(data: bytes, file: str) -> list[Sheet]:
    with damage.reading(file, ods.EXPECTED if file.lower().endswith(".ods") else xlsx.EXPECTED):
        archive = damage.open_archive(data)
        if "content.xml" not in archive.namelist():
            return xlsx.read_xlsx(archive, file)
    with damage.reading(file, ods.EXPECTED):
        parts = (name for name in ("styles.xml", "content.xml") if name in archive.namelist())
        return ods.read_ods(map(archive.open, parts), file)
