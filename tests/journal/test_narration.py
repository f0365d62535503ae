from tests.reasons import codes


def test_the_check_in_is_acknowledged_in_the_prescribed_words(line):
    result = line.do("check_in", "32224", driver="Mozdonyvezető", phone="+36-30-000-0000")
    assert result.words == (
        "Diósjenő forgalomirányítója a 32224 számú vonat jelentkezését vette. "
        "Visszaismétlem a mobiltelefon számát: +36-30-000-0000. Gyakorló"
    )


def test_an_authority_names_its_signal_and_its_crossing(line):
    line.prepare("32224")
    line.do("give_permission", "32224", to="Szokolya", limit="signal")
    assert line.do("give_authority", "32224", to="Szokolya", limit="signal").words == (
        "A 32224 számú vonat menetengedélye Vác állomásról Szokolya állomás AE jelű bejáratirányú "
        "ellenőrző jelzőjéig érvényes. Keresztezés a 32215 számú vonattal, másodikként jár be. "
        "Gyakorló"
    )


def test_a_refusal_gives_no_words(line):
    refused = line.do("give_authority", "32224", to="Szokolya", expect="refused")
    assert codes(refused) == {"keys_missing", "no_permission", "not_checked_in", "second_to_signal"}
    assert refused.words == ""


def test_the_last_sentence_of_a_cancelling_order_comes_with_the_authority(line):
    sentence = "A vonat engedélye Szokolya állomásig érvényes."
    line.prepare("32224")
    line.do("cancel_crossing", place="Szokolya", first="32215", second="32224")
    assert sentence not in line.do("deliver_order", "32224").words
    line.do("give_permission", "32224", to="Szokolya")
    assert sentence in line.do("give_authority", "32224", to="Szokolya").words


def test_changing_a_booked_order_uses_the_third_and_fourth_model_texts(line):
    line.do("plan_crossing", place="Szokolya", first="32224", second="32215")
    assert [order.text for order in line.state.orders] == [
        "A 32215 sz. vonat késése miatt a menetrendtől eltérően "
        "Szokolya állomásra elsőként jár be.",
        "A menetrendtől eltérően Szokolya állomásra másodikként jár be.",
    ]
