"""An exercise as version 1 stored it, which stops a train with a spoken instruction."""

from pathlib import Path

import pytest

from dispatch.models import Simulation
from dispatch.training.exercise import stored
from tests.dispatch.training.conftest import forgetting

NO_AUTHORITY = Path(__file__).with_name("version-1-no-authority.json").read_text("utf-8")

pytestmark = pytest.mark.long


@pytest.fixture
def trainee(begin):
    trainee = begin(stored(NO_AUTHORITY))
    Simulation.objects.filter(pk=trainee.pk).update(stored_exercise=NO_AUTHORITY)
    return trainee


@pytest.mark.parametrize("unused", ["give_instruction", "order_stop"])
def test_either_way_of_stopping_the_train_is_right(trainee, unused):
    assert trainee.work(forgetting(unused)).clean
    page = trainee.client.get(f"{trainee.url}result/").content.decode()
    assert "Indulás menetengedély nélkül" in page


def test_not_stopping_it_is_still_marked(trainee):
    marks = trainee.work(lambda x: None if x["do"] in ("give_instruction", "order_stop") else x)
    assert ["32242" in mistake.what for mistake in marks.mistakes] == [True]
