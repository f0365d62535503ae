"""Each book is a view of the one journal. Like the journal, every book is in Hungarian."""

from collections.abc import Callable, Mapping

from journal.books import alarms, desk_journal, entries, orders, paper, registers, train_sheet
from journal.books.document import Document
from journal.books.reading import Reading

BOOKS: Mapping[str, Callable[[Reading], Document]] = {
    "journal": desk_journal.desk_journal,
    "entries": entries.all_entries,
    "story": entries.train_story,
    "train_sheets": train_sheet.hand_over_book,
    "train_sheet": train_sheet.train_sheet,
    "orders": orders.order_register,
    "order": orders.order_form,
    "keys": registers.key_register,
    "faults": registers.fault_book,
    "check_ins": registers.check_in_register,
    "shifts": registers.shift_book,
    "alarms": alarms.alarm_register,
    "alarm": alarms.alarm_sheet,
    "paper": paper.state_of_the_line,
}
