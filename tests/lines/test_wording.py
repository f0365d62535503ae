import json
from dataclasses import replace

import pytest

from dispatch.drills.runner import Drill
from lines import shipped
from lines.linefile import OwnText
from lines.wording import blanks_of, faults_in, models_of_texts
from tests.paths import SHORT_DRILLS
from tests.shipped_once import install_afresh


@pytest.mark.parametrize("path", SHORT_DRILLS, ids=lambda path: path.stem)
@pytest.mark.computing
def test_texts_that_use_every_allowed_blank_can_be_filled(db, monkeypatch, path):
    own = {
        key: OwnText(" ".join([texts[0], *blanks_of(key)]))
        for key, texts in models_of_texts().items()
        if blanks_of(key)
    }
    assert [fault for key in own for fault in faults_in(key, own[key].text)] == []
    as_shipped = shipped.file
    monkeypatch.setattr(shipped, "file", lambda code: replace(as_shipped(code), own_wording=own))
    monkeypatch.setattr(shipped, "install", install_afresh)
    drill = Drill()
    for row in filter(str.strip, path.read_text().splitlines()):
        command = json.loads(row)
        at, expected = command.pop("at", None), command.pop("expect", None)
        outcome = drill.send(command, at).outcome
        assert outcome == (expected or outcome), row
