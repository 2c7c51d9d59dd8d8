from pathlib import Path

from springqc.records.database import Database
from springqc.rig.simulator import Simulator
from tests.making import forces, of_its_own, part, pdf_pages, recorded, sheet
from tests.springqc.web.browsing import begin, click, downloaded, expect, fill, saved, says, shoot, upload


def certify(tab, **more):
    click(tab, "Certify a delivery", "link")
    fill(tab, Approver="Quality manager", **more)
    click(tab, "Issue the certificate")
    expect(tab.get_by_role("heading", name="Deliveries")).to_be_visible()


def test_first_visit_to_a_signed_certificate_that_the_customer_checks(serve, tab, browser, cli):
    tab.goto(url := serve())
    shoot(tab, "welcome")
    fill(tab, Company_name="Example Springs")
    click(tab, "Save the company")
    expect(tab.get_by_label("Company name")).to_have_count(0)
    click(tab, "Make a new key")
    says(tab, "Done", "#step-key")
    shoot(tab, "welcome-half-done")
    click(tab, "Settings", "link")
    fill(tab, Address_of_your="https://qc.example.com/verify")
    click(tab, "Save the company")
    says(tab, "That is saved", "main")
    Path("maker.pem").write_bytes(downloaded(tab, "its public certificate"))
    shoot(tab, "settings")
    assert cli("demo", ".").code == 0
    assert (
        cli("check", "part.toml", "lot.csv", "--lot-size", 200, "--lot", "2611-A", "--record", "--by", "QC 1").code == 0
    )
    click(tab, "Home", "link")
    click(tab, "2611-A", "link")
    says(tab, "LOT ACCEPTED")
    assert tab.locator(".steps").bounding_box()["y"] + tab.locator(".steps").bounding_box()["height"] < 800
    shoot(tab, "lot")
    for view in ("Results", "Readings", "Charts", "History"):
        click(tab, view, "link")
        says(tab, view, ".tabs [aria-current]")
        shoot(tab, f"lot-{view.lower()}")
    click(tab, "State", "link")
    certify(tab, Quantity=120, Delivery_note="DN-1")
    Path("c.pdf").write_bytes(data := downloaded(tab, "Certificate C-000001"))
    assert [
        x for x in ("Inspected by QC 1", "qc.example.com/verify", "Quantity 120") if x not in pdf_pages(data)[0]
    ] == []
    assert cli("verify", "c.pdf", "--trust", "maker.pem", "--json").json["trusted"]
    click(tab, "Settings", "link")
    Path("backup.db").write_bytes(downloaded(tab, "Download a backup"))
    assert cli("find", "DN-1", "--db", "backup.db", "--json").json["lots"][0]["delivered"] == 120
    fill(tab, Account_name="QM", **{"Password_(10": "correct horse"})
    click(tab, "Save the account")
    expect(tab.get_by_role("button", name="Log out")).to_be_visible()
    with browser.new_context() as context:
        (customer := context.new_page()).goto(f"{url}/verify")
        upload(customer, data, "c.pdf")
        says(customer, "GENUINE AND CURRENT")
        shoot(customer, "verify")
        upload(customer, data + b" ", "changed.pdf")
        says(customer, "NOT GENUINE")
        cli("hold", "HS-2530", "2611-A", "--reason", "a secret doubt", "--by", "QM")
        upload(customer, data, "c.pdf")
        says(customer, "ON HOLD")
        assert "secret" not in customer.content()
    for path in ("docs", "help"):
        tab.goto(f"{url}/{path}")
        shoot(tab, path)


def test_a_part_is_drawn_with_errors_at_the_field_and_revised(serve, tab):
    tab.goto(serve() + "/parts/new")
    says(tab, "The limits show here", "#brief")
    expect(tab.locator("[aria-invalid=true]")).to_have_count(0)
    expect(tab.get_by_label("Wire grade")).to_be_hidden()
    fill(tab, Part_number="<script>alert(1)</script>", Wire_diameter=25, Mean_diameter=130, Active_coils=8)
    fill(tab, Tested_at=310, Free_length=200, Your_name="QM")
    says(tab, "Free length L0 200 is not above the solid length", "[data-for='spring.free_length']")
    fill(tab, Free_length=370)
    says(tab, "11327 to 14843 N", "#brief")
    click(tab, "Add a characteristic")
    tab.keyboard.type("mass")
    expect(tab.locator(".row > .fault").last).to_contain_text("no standard knows this name")
    tab.get_by_label("Remove this characteristic").last.click()
    click(tab, "Save the part")
    expect(tab.get_by_label("AQL, major")).to_be_focused()
    shoot(tab, "part-form")
    for class_ in ("major", "minor"):
        tab.get_by_label(f"AQL, {class_}").select_option("1.5")
    click(tab, "Save the part")
    click(tab, "Edit", "link")
    fill(tab, Free_length=372, Reason_for_the_change="longer seat")
    click(tab, "Show what changes")
    says(tab, "is on record with other demands", ".inset")
    fill(tab, Revision="C")
    click(tab, "Show what changes")
    expect(tab.locator(".inset tr", has_text="Free length")).to_contain_text("370372")
    shoot(tab, "part-changes")
    click(tab, "Save as a new revision")
    expect(tab.locator("h1")).to_have_text("<script>alert(1)</script> rev. C")
    expect(tab.locator("ol li")).to_have_count(2)
    expect(tab.locator("ol li").last).to_contain_text("longer seat")
    assert b'revision = "C"' in downloaded(tab, "Export")
    shoot(tab, "part")
    click(tab, "Parts", "link")
    shoot(tab, "parts")
    click(tab, "New part", "link")
    tab.get_by_label("Coiling").select_option("cold")
    expect(tab.locator("[name='spring.material']")).to_have_value("EN 10270-1")
    expect(tab.get_by_label("Bar surface")).to_be_hidden()


def test_a_railway_drawing_is_typed_in_with_the_users_own_table(serve, tab):
    tab.goto((url := serve()) + "/settings")
    upload(tab, 'name = "Spec 12"\n[[rule]]\nfor = "De"\nbands = [{ percent = 1 }]', "spec.toml", "[accept='.toml']")
    click(tab, "Add the table")
    assert b"Spec 12" in downloaded(tab, "spec.toml")
    tab.goto(url + "/parts/new")
    fill(tab, Part_number="BG-335", Wire_diameter=33.5, or_outside=242, or_total=6.4, Free_length="36 cm")
    tab.locator("[name='tolerances.standard']").select_option("drawing")
    tab.get_by_label("Your own table").select_option("spec.toml")
    tab.get_by_label("Forces in").select_option("kgf")
    fill(tab, Tested_at=290, Limits_as_drawn="2,000 ±8%", Your_name="QM")
    says(tab, "could be 2000 or 2.000", ".row > .fault")
    fill(tab, Limits_as_drawn="2000 +8%/-5%")
    says(tab, "1900 to 2160 kgf", "#brief")
    says(tab, "239.58 to 244.42 mm", "#brief")
    for class_ in ("major", "minor"):
        tab.get_by_label(f"AQL, {class_}").select_option("1.5")
    click(tab, "Save the part")
    assert b"Spec 12" in downloaded(tab, "Export")
    click(tab, "Edit", "link")
    expect(tab.get_by_label("Limits as drawn").first).to_have_value("2000 +8%/-5%")
    says(tab, "239.58 to 244.42 mm", "#brief")


def test_an_upload_is_assigned_mended_rejected_and_sorted(serve, tab, cli):
    with Database() as database:
        recorded(database, "L0", forces(50, [1, 2]))
    url, text = serve(), sheet(Messung=forces(50, [3, 4])).replace("13002", "<img src=x onerror=alert(1)>")
    tab.goto(url + "/inspect?lot=L1&lot_size=200")
    says(tab, "Measure 50 springs drawn at random, under normal inspection", "#plan")
    assert downloaded(tab, "CSV").endswith(b"\n50,\r\n")
    shoot(tab, "inspect")
    begin(tab, url, text=text)
    tab.locator("#reading summary").click()
    tab.get_by_label("Column of F1").select_option("Messung")
    with tab.expect_navigation():
        click(tab, "Read them again")
    says(tab, 'row 3, column Messung: "<img src=x', "#outlook .alert")
    tab.locator(".unreadable button").click()
    shoot(tab, "mending")
    tab.keyboard.type("13002\n")
    says(tab, "Remove 2 springs: 3, 4")
    click(tab, "Record the lot")
    says(tab, "What can be done next", "main")
    says(tab, "LOT REJECTED: failed in F1")
    shoot(tab, "rejected")
    assert 'QC 1 made it "13002"' in " ".join(pdf_pages(downloaded(tab, "Report PDF")))
    assert "REJECTED" in pdf_pages(downloaded(tab, "Print a label"))[0]
    click(tab, "Readings", "link")
    assert downloaded(tab, "lot.csv").decode() == text
    click(tab, "Home", "link")
    says(tab, "tightened", "#parts")
    shoot(tab, "home")
    click(tab, "L1", "link")
    click(tab, "Sort", "link")
    click(tab, "Upload them")
    upload(tab, sheet(F1=of_its_own("all", forces(200, [3, 4, 150]))), "all.csv")
    click(tab, "Record the sorting")
    says(tab, "197", ".figures")
    click(tab, "Lots", "link")
    tab.locator("[name=state]").select_option("rejected")
    click(tab, "Show")
    expect(tab.locator("tbody tr")).to_have_count(1)
    shoot(tab, "lots")
    assert downloaded(tab, "Export as CSV").splitlines()[1].startswith(b"HS-1,L0,,rejected,200")
    tab.goto(url + "/parts/trend?number=HS-1")
    expect(tab.locator("svg.chart")).to_have_count(2)
    shoot(tab, "trend")
    begin(tab, url, "L2", text=sheet(Messung=of_its_own("L2", forces(80))))
    says(tab, "LOT ACCEPTED")


def test_every_other_step_of_a_lots_life(serve, tab, cli):
    saved(part())
    with Database() as database:
        for lot in ("<i>A", "B", "C"):
            recorded(database, lot, forces(80, [1, 2]), supplier=lot[-1] * 9)
    url = serve()

    def step(lot, link, button, **texts):
        tab.goto(f"{url}/lots/{lot}")
        click(tab, link, "link")
        fill(tab, Your_name="QM", **texts)
        click(tab, button)

    step(1, "Correct a reading", "Correct it", Spring=2, The_right_value=131000, Reason="a slip")
    expect(tab.locator(".question")).to_be_visible()
    shoot(tab, "correct")
    click(tab, "13100")
    says(tab, "LOT ACCEPTED")
    certify(tab, Heat_number="H-88")
    step(2, "Concession", "Record the concession", reference="CN-77")
    says(tab, "LOT CONCEDED")
    certify(tab, Heat_number="H-88", Quantity=50, Delivery_note="DN-2")
    click(tab, "Revise", "link")
    fill(tab, Delivery_note="DN-3", Reason_for="wrong note")
    click(tab, "Issue the certificate")
    says(tab, "revision 2", "table")
    step(3, "Rework", "Send it to rework")
    says(tab, "It was sent to rework")
    step(3, "Scrap", "Scrap", Reason="cracked")
    says(tab, "LOT SCRAPPED")
    expect(tab.locator(".step")).to_have_count(1)
    tab.get_by_role("searchbox").fill("h88")
    tab.keyboard.press("Enter")
    expect(tab.locator(".found h2 a")).to_have_text(["Lot B", "Lot <i>A"])
    says(tab, "DN-3", ".found")
    fill(tab, Reason="bad heat")
    shoot(tab, "search")
    click(tab, "Put them on hold")
    expect(tab.locator(".found .title .tag")).to_have_text(["on hold"] * 2)
    step(2, "Release", "Release the lot", Reason="in order")
    says(tab, "LOT CONCEDED")
    step(2, "Void the inspection", "Void it", Reason="wrong file")
    says(tab, "LOT OPEN")


def test_from_a_question_to_a_certificate_that_verifies(serve, tab, cli):
    saved(part(sampling="plan = { n = 4, ac = 1 }"))
    url, remarks = serve(), ["", "<i>pęknięta</i>", "", ""]
    begin(tab, url, "L1", "1,000", "Works <b>2</b>\n" + sheet(F1=[1365, 1331, 1313, 1347], Uwagi=remarks) + "Mean,1339")
    expect(tab.locator(".question h2")).to_contain_text(["this spring should give", "<i>pęknięta</i>"])
    says(tab, "Works <b>2</b>", ".question .asked")
    expect(tab.get_by_role("button", name="Record")).to_have_count(0)
    expect(tab.locator(".sheet .role-reading button")).to_have_text(["1365", "1331", "1313", "1347"])
    expect(tab.locator(".sheet td", has_text="pęknięta").locator(".badge")).to_have_text("2")
    shoot(tab, "questions")
    assert cli("history", "HS-1", "--json").json["lots"] == []
    click(tab, "Home", "link")
    says(tab, "an answer", "table")
    click(tab, "L1", "link")
    fill(tab, Answered_by="QC 2")
    tab.keyboard.press("Enter")
    tab.get_by_label("Keep the answer for this part").check()
    click(tab, "kgf")
    says(tab, "Answered by QC 2, and to be kept", ".question")
    for still_open in (1, 0):
        click(tab, "harmless")
        expect(tab.locator(".question.attention")).to_have_count(still_open)
    tab.get_by_role("button", name="Change the answer").nth(1).click()
    click(tab, "nonconforming")
    says(tab, "Remove 1 spring: 2")
    click(tab, "Record the lot")
    certify(tab)
    Path("c.pdf").write_bytes(downloaded(tab, "Certificate C-000001"))
    assert (cli("verify", "c.pdf").code, "They are in kgf" in " ".join(pdf_pages("c.pdf"))) == (0, True)

    begin(tab, url, "L2", text=sheet(F1=[1322, 1358, 1340, 1309]))
    says(tab, "LOT ACCEPTED")
    tab.goto(f"{url}/parts/1")
    click(tab, "Ask again")
    expect(tab.get_by_text("Answers kept")).to_have_count(0)
    with Database() as database:
        recorded(database, "L3", [1327, 1351, 1344, 1301], part(sampling="plan = { n = 4, ac = 1 }"))
    tab.goto(f"{url}/lots/2")
    click(tab, "Answer the questions", "link")
    click(tab, "Show the questions")
    click(tab, "kgf")
    click(tab, "Record the lot")
    says(tab, "Certify a delivery", ".steps")


def test_restart_needs_a_name_and_the_first_account_closes_the_door(serve, tab):
    with Database() as database:
        for lot in range(7):
            recorded(database, f"L{lot}", forces(80, [1, 2, 3]))
    url = serve()
    tab.goto(url + "/parts/1")
    fill(tab, Decided_by="Plant manager")
    click(tab, "Restart on tightened")
    says(tab, "Plant manager restarted inspection", "main")
    tab.goto(url + "/settings")
    fill(tab, Account_name="QM", Password="correct horse")
    click(tab, "Save the account")
    click(tab, "Log out")
    expect(tab.locator("h1")).to_have_text("Log in")
    fill(tab, Name="qm", Password="correct horse")
    tab.keyboard.press("Enter")
    expect(tab.locator("h1")).to_have_text("Today's work")


def test_the_rig_by_keyboard_with_a_reload_and_a_pause(serve, tab):
    saved(part("F1 = { length = 310 }\nR = {}\nDe = {}\ne1 = {}", "plan = { n = 1, ac = 0 }"))
    travel = [60]
    with Simulator("mark10-esm303", lambda _: (218 * travel[0], travel[0]), tcp=0) as simulator:
        tab.goto(serve(rigs={simulator.port: "mark10-esm303"}) + "/rig")
        fill(tab, Lot_number="R1", Lot_size=20, Your_name="QC 1")
        tab.keyboard.press("Enter")
        for travel[0] in (0, 20, 40, 50, 60, 70, 90):
            expect(tab.locator("#force")).to_have_text(f"{218 * travel[0]}.0 N")
        expect(tab.locator("#curve svg")).to_be_visible()
        tab.keyboard.press("Enter")
        says(tab, "R 218.0 N/mm", "#last.good")
        travel[0] = 60
        tab.reload()
        says(tab, "11327 to 14843 N", "#limits")
        expect(tab.locator("#force")).to_have_text("13080.0 N")
        shoot(tab, "rig")
        tab.locator("h1").click()
        # The guard against a switch that bounces outlasts a reload.
        tab.wait_for_timeout(600)
        tab.keyboard.press("Enter")
        tab.keyboard.type("4\n")
        says(tab, "De reads 4 mm, but this spring should give about 155 mm", "#prompt")
        expect(tab.get_by_role("button", name="Keep the reading")).to_be_visible()
        tab.keyboard.type("165\n")
        says(tab, "REJECTED", "#settled")
        shoot(tab, "rig-fail")
        click(tab, "Retake")
        tab.keyboard.type("mistyped\n")
        expect(tab.locator("#settled")).to_be_hidden()
        click(tab, "Finish")
        says(tab, "INSPECTION INCOMPLETE")
        tab.get_by_label("e1 of spring 1").fill("2.5")
        tab.keyboard.press("Enter")
        says(tab, "Everything is saved", "#saving")
        click(tab, "Home", "link")
        says(tab, "paused at the rig", "table")
        click(tab, "Rig", "link")
        click(tab, "Go on measuring")
        says(tab, "De", "#what")
        tab.keyboard.type("155\n")
        says(tab, "Press Enter to finish", "#prompt")
        # Sooner, it would be taken for a switch that bounced.
        tab.wait_for_timeout(1500)
        tab.keyboard.press("Enter")
        says(tab, "LOT ACCEPTED")
    click(tab, "Results", "link")
    says(tab, "Retaken: spring 1, De 165 (mistyped)", "main")
