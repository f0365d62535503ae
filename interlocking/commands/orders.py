from typing import Literal

from pydantic import StrictBool

from interlocking import fields as f
from interlocking.commands.base import TrainCommand


class DraftOrder(TrainCommand):
    do: Literal["draft_order"] = "draft_order"
    form: Literal["free", "shunting", "scotches"] = "free"
    place: f.OptionalPlace = None
    text: f.Text | None = None


class WithdrawOrder(TrainCommand):
    do: Literal["withdraw_order"] = "withdraw_order"
    order: f.Serial
    note: f.Text


class GiveInstruction(TrainCommand):
    do: Literal["give_instruction"] = "give_instruction"
    text: f.Text


class DeliverOrder(TrainCommand):
    do: Literal["deliver_order"] = "deliver_order"
    dictated: StrictBool = False
    """The order was dictated. Away from a staffed station, it always counts as dictated."""
    up_to: f.Serial | None = None
    """This is the newest order that was read out. Any that was drafted since stays pending."""
