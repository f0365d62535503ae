from playwright.sync_api import expect

from tests.lines.timetable.timetables import CLEAN


def test_an_import_shows_on_the_open_desk(sit_at, server, tmp_path):
    desk, admin = sit_at("diosjeno"), sit_at("vac", language="en").page
    admin.context.clear_cookies(name="demo_sessionid")
    admin.goto(server.url)
    admin.click("form[action$='/admin/'] button")
    admin.goto(f"{server.url}/admin/lines/timetable/add/")
    admin.select_option("#id_line", index=1)
    file = tmp_path / "new.csv"
    file.write_bytes(bytes(21 * 1024 * 1024))
    admin.set_input_files("#id_file", file)
    expect(admin.locator("#too-large")).to_have_text("The file is 21 MB, and the limit is 20 MB.")
    file.write_text(f"{CLEAN}32290,daily,Vác,,12:40,\n32290,daily,Diósjenő,13:25,,\n", "cp1250")
    admin.set_input_files("#id_file", file)
    admin.click("input.default")
    expect(admin.locator("#crossings")).to_contain_text("Szokolya")
    expect(desk.row("32290")).to_have_count(0)
    admin.click("input[name=import]")
    expect(desk.row("32290")).to_be_visible()
    expect(desk.row("32225")).to_have_count(0)
    expect(desk.row("32224")).to_be_visible()
