"""The sentence for each way in which input can fail to be a command."""

from django.utils.translation import gettext_noop as _

BAD_INPUT = {
    "not_json": _("Line {line} is not JSON: {value}."),
    "not_an_object": _("A command is one JSON object."),
    "unknown_command": _("There is no command “{value}”. The nearest is “{nearest}”."),
    "unknown_place": _("This line has no place “{value}”. The nearest is {nearest}."),
    "unknown_line": _("There is no line “{value}”. The nearest is {nearest}."),
    "no_line_started": _("No line has been started: begin with a “start” command."),
    "field_missing": _("This is required."),
    "field_unknown": _("This command has no such field."),
    "not_a_choice": _("“{value}” is not one of these: {bound}."),
    "not_text": _("This must be text."),
    "text_too_long": _("This may be {bound} characters at most."),
    "bad_character": _("This holds a character that cannot be written down."),
    "not_true_or_false": _("This must be true or false."),
    "not_a_whole_number": _("“{value}” is not a whole number."),
    "too_small": _("This must be at least {bound}."),
    "too_large": _("This may be {bound} at most."),
    "bad_value": _("“{value}” cannot be used here."),
    "not_a_train_number": _("“{value}” is not a train number: one to six digits, such as 32224."),
    "not_a_phone": _("“{value}” is not a telephone number, such as +36 30 000 0000."),
    "not_a_chainage": _("“{value}” is not a chainage, such as 140+70."),
    "off_the_line": _("Chainage {value} is not on this line."),
    "not_a_moment": _("“{value}” is not a date and time, such as 2024-12-17T11:38."),
    "not_a_time": _("“{value}” is not a time. Type 1138, 11:38 or 11.38, or nothing for now."),
    "no_such_time": _("There is no {value}: the clocks go forward over it."),
    "in_the_future": _("{value} has not come yet."),
    "id_reused": _("The id “{value}” was given to a different command, which is recorded."),
}
