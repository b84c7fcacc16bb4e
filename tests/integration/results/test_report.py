"""Stress reports against the textbook formulas, read back as their readers would."""

import math
import re
import struct
import zlib
from html import unescape

import numpy as np
import openpyxl
import pytest
from fastapi.testclient import TestClient

import plysweep
from plysweep.campaign import Campaign, load_campaign
from plysweep.results.report import writer
from plysweep.results.report.picture import buckled_shape
from plysweep.results.report.section import Margin
from plysweep.web.app import make_app
from tests.support import plain
from tests.support.service import restore, sql

pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")

HOSTILE = ("=1+1", "<script>alert(1)</script>", "{{ 7 * 7 }}", "<r>x</r>")
KIP_IN = 4448.2216152605 / 25.4
CASES = {"=SUM(A1)": (-2.0, -0.2), "<b>gust</b>": (-1.0, -0.6), "pull": (3.0, 0.1)}  # in kip/in
SKIN = """name = "skin"
material = "mine"
scenarios = "skin.csv"
[geometry]
plies = "minimum"
[load]
sign = "tension-positive"
[analysis]
criterion = "tsai-wu"
safety_factor = 1.25
[materials.mine]
base = "T300/5208"
G13 = "5 GPa"
"""
ONE = """name = "{name}"
material = "T300/5208"
[geometry]
a = "400 mm"
b = "100 mm"
plies = {plies}
[load]
Nx = "{nx} N/mm"
[analysis]
criterion = "none"
{more}
"""


def run(folder, url, text):
    (folder / "campaign.toml").write_text(text)
    plysweep.run(folder / "campaign.toml", db=url, jobs=1, progress=False)


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    url = f"sqlite:///{folder}/report.db"
    rows = [
        f"{label},{case},{20 + place},6,{nx},{ny}"
        for place, label in enumerate(HOSTILE)
        for case, (nx, ny) in CASES.items()
    ]
    header = "label,case,a [in],b [in],Nx [kip/in],Ny [kip/in]"
    (folder / "skin.csv").write_text("\n".join([header, *rows]))
    run(folder, url, SKIN)
    plate = {"material": "T300/5208", "a": "400 mm", "b": "100 mm", "criterion": "none"}
    carried = plysweep.optimize(**plate, plies=32, Nx="1 N/mm").load_factor
    run(folder, url, ONE.format(name="close", plies=32, nx=carried / 1.01, more=""))
    run(folder, url, ONE.format(name="void", plies=4, nx=1, more="[layup]\nmin_fraction = 0.2"))
    with plysweep.connect(url) as database:
        yield database


def sheet(book, name):
    header, *rows = book[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def words(path):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", path.read_text("utf-8"))).split())


def test_the_workbook_has_the_textbook_figures_in_the_users_sign_and_units(stored, tmp_path):
    assert stored.report(tmp_path / "skin.xlsx", campaign="skin") == len(HOSTILE)
    book = openpyxl.load_workbook(tmp_path / "skin.xlsx")
    assert {cell.data_type for each in book for row in each.rows for cell in row} == {"s", "n"}
    assert len(book["Buckled shapes"]._images) == len(HOSTILE)
    for result in stored.query(campaign="skin"):
        scenario, stack = stored.show(result.id).scenario, result.ply_angles

        def own(name, label=result.label):
            return [row for row in sheet(book, name) if row["panel"] == label]

        assert [row["case"] for row in own("Load cases")] == list(CASES)
        for row, strong in zip(own("Load cases"), own("Strength"), strict=True):
            nx, ny = CASES[row["case"]]
            assert (row["Nx [kip/in]"], row["Ny [kip/in]"]) == (nx, ny)
            alone = scenario._replace(loads=[(-nx * KIP_IN, -ny * KIP_IN, 0)])
            assert strong["strength margin"] == pytest.approx(plain.strength(alone, stack) - 1)
            if nx > 0:
                assert row["classical factor"] is row["buckling margin"] is None
                continue
            assert row["classical factor"] == pytest.approx(plain.buckling(alone, stack))
            assert 0.85 < row["refined factor"] / row["classical factor"] < 1
            assert row["buckling margin"] == pytest.approx(row["refined factor"] - 1)

        a, d = plain.a_and_d(scenario.material, stack)
        assert own("ABD")[2]["22"] == pytest.approx(d[1, 1] / (4.4482216152605 * 25.4))
        ksi, stretch = 6.894757293168, np.linalg.solve(a, [result.thickness_mm, 0, 0])
        assert own("Moduli")[0]["Ex [ksi]"] == pytest.approx(1 / stretch[0] / ksi)
        assert own("Moduli")[0]["νxy"] == pytest.approx(-stretch[1] / stretch[0])
        assert [row["angle [°]"] for row in own("Plies")] == list(stack[: (len(stack) + 1) // 2])
        assert len(own("Ply stresses")) >= len(set(stack))
        for row in own("Ply stresses"):
            strain = np.linalg.solve(a, KIP_IN * np.array([*CASES[row["case"]], 0]))
            stress = (
                plain.q_matrix(scenario.material) @ plain.to_ply_axes(row["angle [°]"]) @ strain
            )
            shown = [row[f"{name} [ksi]"] for name in ("σ1", "σ2", "τ12")]
            assert shown == pytest.approx(stress / ksi, abs=1e-8)
        for row in own("Least margins"):
            assert row["÷ safety factor"] == (1.25 if "strength" in row["check"] else 1)
            assert row["margin"] == pytest.approx(
                row["fails at × loads"] / row["÷ safety factor"] - 1
            )
    meanings = {row["property"]: row["meaning"] for row in sheet(book, "Materials")}
    assert ("ASSUMED" in meanings["G13"], "ASSUMED" in meanings["G23"]) == (False, True)


def test_failures_come_first_and_the_classical_theory_hides_none(stored, tmp_path):
    with pytest.warns(plysweep.PlysweepWarning, match="NOT PASSED"):
        stored.report(tmp_path / "all.xlsx", units="si")
    rows = list(openpyxl.load_workbook(tmp_path / "all.xlsx")["Summary"].values)
    start = next(place for place, row in enumerate(rows) if row[0] == "no.")
    lines = [dict(zip(rows[start], row, strict=True)) for row in rows[start + 1 : start + 7]]
    order = ["DOES NOT HOLD", "NO LAYUP", "holds"]
    verdicts = [line["verdict"] for line in lines]
    assert verdicts == sorted(verdicts, key=order.index)
    [close] = [line for line in lines if line["campaign"] == "close"]
    [result] = stored.query(campaign="close")
    assert result.load_factor == pytest.approx(1.01)
    assert (close["verdict"], close["governed by"]) == ("DOES NOT HOLD", "buckling (refined)")
    assert close["least margin"] == pytest.approx(result.refined_buckling_factor - 1, abs=0.01)
    assert close["least margin"] < 0
    total = next(row[2] for row in rows if row[1] == "total mass")
    assert float(total.split()[0]) == pytest.approx(
        sum(each.mass_kg or 0 for each in stored.query()), rel=1e-5
    )
    assert "1 panel with no layup" in total


def test_the_html_keeps_text_as_text_and_says_what_to_do(stored, tmp_path):
    stored.report(tmp_path / "all.html")
    page, text = (tmp_path / "all.html").read_text("utf-8"), words(tmp_path / "all.html")
    assert not re.search("<script|<b>|<r>|https?:", page)
    for said in (*HOSTILE, *CASES, 'Set theory = "refined"', "20 in × 6 in", "min_fraction"):
        assert said in text
    assert list(tmp_path.iterdir()) == [tmp_path / "all.html"]


def test_the_picture_has_the_half_waves_of_the_mode(stored):
    detail = stored.show(stored.query(campaign="close")[0].id)
    png = buckled_shape(detail).png
    width, height = struct.unpack(">II", png[16:24])
    assert width / height == 4
    pixels = zlib.decompress(png[png.index(b"IDAT") + 4 : png.index(b"IEND") - 8])
    middle = np.frombuffer(pixels, np.uint8).reshape(height, -1)[height // 2, 1:].astype(int) - 5
    signs = np.sign(middle[middle != 0])
    assert 1 + np.count_nonzero(np.diff(signs)) == detail.margins[0].refined.m > 2


def test_the_page_and_its_download_give_the_same(stored, tmp_path):
    [result] = stored.query(campaign="close")
    client = TestClient(make_app(stored._store), base_url="http://127.0.0.1")
    page = client.get(f"/results/{result.id}").text
    download = client.get(unescape(re.search(r'href="([^"]+)" download>Stress report<', page)[1]))
    assert "attachment" in download.headers["content-disposition"]
    shown = client.get(f"/api/results/{result.id}").json()
    assert (shown["verdict"], shown["G23_assumed"]) == ("DOES NOT HOLD", True)
    assert shown["margins"][0]["strength_margin"] is None
    for text in (page, download.text):
        for said in ("DOES NOT HOLD", str(Margin(shown["least_margin"])), "data:image/png"):
            assert said in text


def test_many_cases_agree_with_each_analysed_alone(tmp_path, sqlite_url):
    turns = np.linspace(0, 2 * math.pi, 9)[:-1] + 0.2
    loads = [(round(200 * math.cos(t)), 10, round(90 * math.sin(t))) for t in turns]
    text = ONE.format(name="many", plies=16, nx=0, more='theory = "refined"')
    text = text.replace('[load]\nNx = "0 N/mm"\n', "")
    case = '[[load.cases]]\nNx = "{} kN/m"\nNy = "{} kN/m"\nNxy = "{} kN/m"\n'
    run(tmp_path, sqlite_url, text + "".join(case.format(*load) for load in loads))
    with plysweep.connect(sqlite_url) as database:
        detail = database.show(database.query()[0].id)
    assert detail.least[0].margin == pytest.approx(detail.load_factor - 1, abs=1e-3)
    assert detail.convention.load_unit == ("kN/m", 1)
    plate = {"material": "T300/5208", "a": "400 mm", "b": "100 mm", "criterion": "none"}
    for load, found in zip(loads, detail.margins, strict=True):
        given = {name: f"{n} N/mm" for name, n in zip(("Nx", "Ny", "Nxy"), load, strict=True)}
        alone = plysweep.analyze(detail.layup, **plate, **given, theory="refined").load_factor
        if found.refined.at_least:
            assert 10 < found.refined.factor <= alone
        else:
            assert found.refined.factor == pytest.approx(alone)


def test_rows_of_the_first_release_get_a_refined_margin(sqlite_url, request, tmp_path):
    restore("0001", sqlite_url, request)
    with plysweep.connect(sqlite_url) as database:
        database.upgrade()
        assert database.report(tmp_path / "old.xlsx", units="si") == len(database.query())
        result = database.query(governed_by="buckling")[0]
        detail = database.show(result.id)
    assert result.refined_buckling_factor is None
    assert detail.least[0].margin == pytest.approx(detail.analysis.refined_buckling_factor - 1)


def test_units_and_signs_are_kept_but_make_no_other_campaign(tmp_path):
    def load(b, nx):
        text = ONE.format(name="x", plies=8, nx=0, more="").replace('"100 mm"', b)
        signs = 'sign = "tension-positive"'
        (tmp_path / "x.toml").write_text(text.replace('"0 N/mm"', f"{nx}\n{signs}"))
        return Campaign.from_json(load_campaign(tmp_path / "x.toml").to_json())

    first, second = load('"100 mm"', '["-2 N/mm"]'), load('"0.1 m"', '["-2e3 N/m"]')
    assert first.digest == second.digest
    assert (second.units["line_load"], second.sign(0)) == (("N/m", 0.001), "tension-positive")


def test_a_margin_is_never_rounded_up():
    assert [str(Margin(m)) for m in (-1e-9, 0.0, 0.1239)] == ["-0.001", "+0.000", "+0.123"]


def test_what_is_refused_leaves_no_file(stored, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "MAX_REPORT_PANELS", 5)
    for name, filters, message in (
        ("a.html", {}, "6 results, and a report takes at most 5"),
        ("a.pdf", {"campaign": "void"}, r"\.html"),
        ("a.html", {"campaign": "none"}, "No result"),
        ("a.html", {"campaign": "void", "units": "cgs"}, "si or us"),
    ):
        with pytest.raises(plysweep.InputError, match=message):
            stored.report(tmp_path / name, **filters)
    assert not list(tmp_path.iterdir())


def test_the_excel_export_starts_with_what_people_read(stored, tmp_path):
    stored.export(tmp_path / "all.xlsx")
    header = next(openpyxl.load_workbook(tmp_path / "all.xlsx")["optima"].values)
    assert header[:5] == ("label", "holds", "plies", "layup", "load_factor")
    assert sorted(header) == sorted(stored.query()[0].to_dict())


def test_materials_finds_the_plies_of_stored_campaigns(stored, shell):
    [ply] = shell.json("materials", "MINE", "--db", stored._store.safe_url)
    assert (ply["name"], ply["G13"], ply["campaigns"]) == ("mine", 5000, "skin")
    table = shell.run("materials", "--db", stored._store.safe_url).stdout
    assert "stored with skin" in table
    assert "T300/5208 (2)" not in table


def test_one_plate_says_whether_the_real_plate_holds(stored, shell):
    [result] = stored.query(campaign="close")
    plate = ["--material", "T300/5208", "--a", "400 mm", "--b", "100 mm", "--criterion", "none"]
    plate += ["--sign", "tension-positive", "--layup", result.layup]
    text = shell.run("analyze", *plate, "--nx", f"{-result.nx} N/mm", "--nxy", "1 N/mm").stdout
    for said in (
        *("DOES NOT HOLD", "--theory refined", r"refined factor +0\.9", r"shear reversed +0\.9"),
        *(r"G13 = 7170 MPa \(assumed\)", "strength factor +not checked", "tension positive"),
    ):
        assert re.search(said, text), said
    plate[5] = "10 mm"
    text = shell.run("analyze", *plate, "--nx", "-1 N/mm", "--theory", "refined").stdout
    assert "by shear crimping" in text


CHECKED = """name = "as-built"
method = "check"
scenarios = "built.csv"
[geometry]
a = "400 mm"
b = "100 mm"
[load]
Nx = "40 N/mm"
Ny = "4 N/mm"
[analysis]
buckling_safety_factor = 1.5
safety_factor = 2
[materials.tape]
base = "T300/5208"
strain_limits = [0.006, 0.009, 0.012]
compression_strain_limits = [0.004, 0.011]
"""
BUILT = {  # material, criterion, layup, and what the allowables under its stresses must say
    "strain": ("tape", "max-strain", "[±45/0/90]2s", "compression strain limits 0.004 (fibre)"),
    "run": ("tape", "tsai-wu", "[±45/0_6/90]s", "tsai wu interaction -0.5"),
    "thin": ("tape", "puck", "[±45/0/90]s", "puck inclinations 0.35 (tension)"),
    "cloth": ("AGP370-5H/3501-6S", "hashin", "[(±45)/(0/90)]2s", "Xt 963 MPa"),
}


def test_checked_layups_under_each_criterion_and_a_buckling_safety_factor(tmp_path, sqlite_url):
    rows = [",".join([label, *row[:3]]) for label, row in BUILT.items()]
    table = "\n".join(["label,material,criterion,layup", *rows])
    (tmp_path / "built.csv").write_text(table, "utf-8")
    run(tmp_path, sqlite_url, CHECKED)
    with plysweep.connect(sqlite_url) as database:
        database.report(tmp_path / "built.xlsx")
        database.report(tmp_path / "built.html")
        details = {result.label: database.show(result.id) for result in database.query()}
    verdicts = [details[label].verdict for label in BUILT]
    assert verdicts == ["holds", "BREAKS RULES", "DOES NOT HOLD", "holds"]
    text = words(tmp_path / "built.html")
    for said in (*[row[3] for row in BUILT.values()], details["run"].broken_rules, "warp"):
        assert said in text
    for row in sheet(openpyxl.load_workbook(tmp_path / "built.xlsx"), "Least margins"):
        detail = details[row["panel"]]
        if "strength" in row["check"]:
            assert row["fails at × loads"] == pytest.approx(2 * detail.strength_factor)
            continue
        ply = "AGP370-5H/3501-6S" if row["panel"] == "cloth" else "T300/5208"
        plate = {"a": "400 mm", "b": "100 mm", "Nx": "40 N/mm", "Ny": "4 N/mm", "criterion": "none"}
        bare = plysweep.analyze(detail.layup, material=ply, **plate, theory="refined").load_factor
        assert (row["fails at × loads"], row["÷ safety factor"]) == pytest.approx((bare, 1.5))
        assert row["margin"] == pytest.approx(bare / 1.5 - 1)
        assert detail.margins[0].classical.factor == pytest.approx(detail.buckling_factor)


def test_a_report_or_a_blend_of_an_unfinished_campaign_says_so(tmp_path):
    url, file = f"sqlite:///{tmp_path}/part.db", tmp_path / "part.html"
    one = ONE.format(name="part", plies='"minimum"', nx=20, more='theory = "refined"')
    run(tmp_path, url, one)
    with plysweep.connect(url) as database:
        database.report(file)
        assert "INCOMPLETE" not in words(file)
        sql(url, "UPDATE campaigns SET total = 3, positions = 3, state = 'cancelled'")
        said = "INCOMPLETE: part has yet to solve 2 of its 3 scenarios"
        with pytest.warns(plysweep.PlysweepWarning, match=said):
            database.report(file)
        assert f'class="headline fails">The panel holds. {said}' in file.read_text("utf-8")
        with pytest.warns(plysweep.PlysweepWarning, match=said):
            database.blend(effort=100)
        database.report(file, id=database.query()[0].id)
        assert "INCOMPLETE" not in words(file)
