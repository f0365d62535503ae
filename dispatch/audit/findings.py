"""Put the result of verifying a journal into words."""

import re

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from interlocking.wording import fill
from journal.verification import SHORTEST_HASH, Finding

PROBLEMS = {
    "missing": _("Entry {at} is missing."),
    "altered": _("Entry {at} has been altered: it does not match its hash."),
    "unreadable": _("Entry {at} cannot be read or replayed."),
    "snapshot": _("The state kept after entry {at} is not what the entries add up to."),
    "head": _("The chain does not end where the journal says it does, at entry {at}."),
    "state": _("The stored state is not what the entries up to entry {at} add up to."),
    "printout": _("No entry has the printout's hash: the chain was rewritten or shortened."),
}


def explain(finding: Finding) -> str:
    if finding.problem:
        return fill(gettext(PROBLEMS[finding.problem]), {"at": finding.at})
    text = gettext(
        "The entries are whole up to number {count}, and replay to the stored state."
        " Last hash: {hash}"
    )
    sentences = [fill(text, {"count": finding.entries, "hash": finding.last_hash})]
    if finding.printed_at:
        printed = gettext("The printout's hash is that of entry {at}.")
        sentences.insert(0, fill(printed, {"at": finding.printed_at}))
    return " ".join(sentences)


def printed_hash(typed: str) -> str:
    """Normalize a hash that was copied from paper. Raise ValueError if it is not a hash."""
    digits = "".join(typed.split()).lower()
    if digits and not re.fullmatch(f"[0-9a-f]{{{SHORTEST_HASH},64}}", digits):
        text = gettext("Give at least the first {count} characters of the hash: 0–9 and a–f.")
        raise ValueError(fill(text, {"count": SHORTEST_HASH}))
    return digits
