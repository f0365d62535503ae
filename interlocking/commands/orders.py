"""Commands about written orders and spoken instructions to a crew."""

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
    """Away from a staffed station it is always dictated."""
    up_to: f.Serial | None = None
    """The newest order that was read out, so that one drafted meanwhile stays pending."""
