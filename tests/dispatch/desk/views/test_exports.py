import csv
from io import BytesIO, StringIO

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from dispatch.core import service
from journal.books import BOOKS
from journal.books.document import Column, Document, Table, row
from journal.export.pdf import as_pdf
from journal.writing import Author
from tests.dispatch.desk.alarms.attaching import attach_detectors
from tests.interlocking.detectors.readings import RED, reading, wagon
from tests.journal.books.reading import read

pytestmark = pytest.mark.computing

AWKWARD = '=1+1 <b>Árvíztűrő</b> &amp; "tükörfúrógép";'
ITEMS = {"story": "32224", "train_sheet": "32224", "order": "1", "alarm": "1"}


@pytest.fixture
def fetch(line, log_in):
    """Every book holds the awkward text somewhere."""
    line.do("check_in", "32224", driver=AWKWARD, phone="+36 30 000 0000")
    line.do("confirm_keys", "32224", handed=True)
    line.do("draft_order", "32224", text=AWKWARD)
    line.do("deliver_order", "32224")
    line.send_off("32224", "Szokolya", "signal")
    line.do("report_fault", place="Diósjenő", device=AWKWARD)
    line.do("take_desk", person=AWKWARD)
    client = log_in("diosjeno", "station_master")

    def fetch(book, ending):
        if book.startswith("alarm") and not line.state.alarms:
            attach_detectors()
            line.do("detector_reading", "32224", **reading(wagon(RED)))
            heard = {"do": "acknowledge_alarm", "train": "32224"}
            service.execute(journal_id=line.current.pk, raw=heard, by=Author(AWKWARD))
        query = {"item": ITEMS.get(book, ""), "format": ending}
        return client.get(f"/lines/75/diosjeno/books/{book}/", query)

    return fetch


def squeezed(text):
    return "".join(text.split())


@pytest.mark.parametrize("book", BOOKS)
def test_a_pdf_is_a4_and_prints_text_as_text_with_the_last_hash(line, fetch, book):
    pages = PdfReader(BytesIO(fetch(book, "pdf").content)).pages
    assert sorted(round(side) for side in pages[0].mediabox[2:]) == [595, 842]
    texts = [page.extract_text() for page in pages]
    assert squeezed(AWKWARD) in squeezed("".join(texts))
    assert all(line.current.last_hash in text and "[U+" not in text for text in texts)
    assert book not in ("paper", "train_sheet", "order") or len(pages) == 1


@pytest.mark.parametrize("book", BOOKS)
def test_no_cell_of_a_spreadsheet_is_a_formula(line, fetch, book):
    sheet = load_workbook(BytesIO(fetch(book, "xlsx").content)).active
    cells = [cell for row in sheet.iter_rows() for cell in row if cell.value]
    assert {cell.data_type for cell in cells} == {"s"}
    assert any(AWKWARD in cell.value for cell in cells)
    assert line.current.last_hash in cells[-1].value

    data = fetch(book, "csv").content
    assert data.startswith(b"\xef\xbb\xbf")
    values = [
        v for row in csv.reader(StringIO(data.decode("utf-8-sig")), delimiter=";") for v in row
    ]
    assert any(AWKWARD in value for value in values)
    assert not [value for value in values if value.startswith(("=", "+", "-", "@"))]


def test_a_character_that_the_font_lacks_is_named_not_boxed(line, fetch):
    line.do("add_note", note="🚂 " + "x" * 990)
    pages = PdfReader(BytesIO(fetch("journal", "pdf").content)).pages
    assert "[U+1F682]" in "".join(page.extract_text() for page in pages)


def test_a_hand_over_longer_than_a_page_prints(line, fetch):
    for number in range(12):
        line.do("draft_order", "32234", text=f"{number} " + "hosszú " * 130)
    line.do("offer_desk", person=AWKWARD)
    for book in ("shifts", "paper", "entries"):
        assert len(PdfReader(BytesIO(fetch(book, "pdf").content)).pages) > 1


def broken_words(document):
    """The words of a document's tables that its PDF does not have in one piece."""
    pages = PdfReader(BytesIO(as_pdf(document, []))).pages
    printed = " ".join(page.extract_text() for page in pages)
    texts = [x.heading + " " + x.group for table in document.tables for x in table.columns]
    cells = (cell for table in document.tables for row in table.rows for cell in row.cells)
    texts += (text.text for cell in cells for text in (*cell.texts, *(cell.lower or ())))
    return {word for text in texts for word in text.split() if word not in printed}


def test_no_pdf_of_a_bad_day_breaks_a_word(line):
    line.do("cancel_train", "32215", note="Elmarad.")
    line.prepare("32224")
    line.do("deliver_order", "32224", by="Szentkirályszabadjai-Kovácsházi Eleonóra")
    line.send_off("32224", "Szokolya")
    line.do("report_arrival", "32224", place="Szokolya", by="Hódmezővásárhelyi-Szentgyörgyi")
    line.do("lend_key", key="Főkulcs Vác 1", holder="Kiskunfélegyházi-Szentmihályi Ede")
    line.do("retract_report", "32224", note="Más vonat volt.")
    line.do("report_obstruction", chainage="114+56", note="Fa dőlt a pályára.")
    line.do("report_failure", "32224", chainage="100+00")
    line.do("report_fault", place="Diósjenő", device="vonalisorompó-visszajelentő")
    line.do("offer_desk", person="Szentkirályszabadjai-Kovácsházi Eleonóra")
    for book in BOOKS.keys() - {"alarm"}:
        assert broken_words(read(line, book, item=ITEMS.get(book, ""))) == set(), book


def test_words_that_cannot_all_fit_do_not_cost_the_others_their_room():
    columns = [Column("Tétel", width) for width in (0.1, 1, 1, 1, 9)]
    wide = ["W" * 50, "M" * 50, "m" * 50]
    table = Table(columns, [row("sebességkorlátozások", *wide, "hosszú " * 140)])
    assert broken_words(Document("Próba", "", [table])) <= {*wide}
