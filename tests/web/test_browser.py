import pytest

from cbtso import check

expect = pytest.importorskip("playwright.sync_api").expect

SOLVING = 60_000


def test_edit_solve_repair_and_download(page, url, folder, tmp_path):
    file = folder / "shuttle.yaml"
    text = file.read_text().replace("    service:", "    fleet: 1  # all we own\n    service:")
    text = text.replace("Birch", "<b>Birch</b>")
    file.write_text(text)
    page.goto(url)

    page.get_by_role("tab", name="YAML").click()
    page.locator("#text").fill(text.replace("run: 3min", "run: 3"))
    expect(page.locator("#problems")).to_contain_text("Line 9")
    expect(page.locator("#backdrop .faulty")).to_have_text("  - {from: B, to: C, run: 3}")
    page.locator("#text").fill(text)
    expect(page.locator("#problems")).to_contain_text("No errors")

    # A round trip takes 21 minutes, so a train every 15 needs two vehicles.
    page.get_by_role("tab", name="Common values").click()
    page.get_by_label("Service", exact=True).fill("15min")
    page.get_by_role("button", name="Solve", exact=True).click()
    expect(page.locator("#outcome")).to_contain_text("These rules clash", timeout=SOLVING)
    page.locator(".repair", has_text="Give Shuttle 2").get_by_role("button").first.click()
    with page.expect_download(timeout=SOLVING) as download:
        page.get_by_role("link", name="Download workbook").click(timeout=SOLVING)
    download.value.save_as(tmp_path / "got.xlsx")
    expect(page.frame_locator("iframe").locator("body")).to_contain_text("<b>Birch</b>")

    page.get_by_role("button", name="Save").click()
    expect(page.locator("#saved")).to_have_text("Saved")
    assert file.read_text() == text.replace("30min", "15min").replace("fleet: 1", "fleet: 2")
    assert check(file, tmp_path / "got.xlsx").status == "valid"

    page.get_by_role("tab", name="Stations").click()
    page.get_by_role("button", name="<b>Birch</b>").click()
    page.get_by_label("Filter by direction").select_option("Inbound")
    expect(page.locator("#trips tbody tr")).to_have_count(4)
    page.get_by_role("tab", name="Vehicles").click()
    expect(page.locator("#vehicles tbody tr")).to_have_count(2)


def test_an_empty_folder_offers_examples_and_a_clash_on_disk_is_shown(
    page, page_errors, url, folder
):
    (folder / "shuttle.yaml").unlink()
    page.goto(url)
    page.get_by_role("button", name="starter").click()
    page.locator("[name='lines.Red.fleet']").fill("6")
    page.keyboard.press("Enter")
    (folder / "starter.yaml").write_text("name: Theirs\n")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_contain_text("changed on disk")
    assert "fleet: 6" in page.locator("#text").input_value()
    assert "409" in page_errors.pop()
