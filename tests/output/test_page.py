"""Reports, read as a browser would read them."""

import base64
import json
import re
import shlex
from html.parser import HTMLParser

import pytest
from click.testing import CliRunner

import brine_thermo
from brine_thermo import Brine, BrineError, BrineWarning, immersion, pipe
from brine_thermo.cli import main
from brine_thermo.output.summary import Report
from tests.stored.test_releases import public_classes, read
from tools import fixtures


class Page(HTMLParser):
    """The tags, the text, the table rows and the plots of a page."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.rows, self.plots, self.in_row = set(), "", [], [], False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "tr":
            self.rows.append([])
            self.in_row = True
        for name, value in attributes:
            if name in ("src", "href"):
                self.plots.append(base64.b64decode(value.removeprefix("data:image/svg+xml;base64,")).decode())

    def handle_endtag(self, tag):
        self.in_row &= tag != "tr"

    def handle_data(self, data):
        self.text += data
        if self.in_row and data.strip():
            self.rows[-1].append(data.strip())

    def row(self, label):
        return next(row[1:] for row in self.rows if row[:1] == [label])


def page_of(result, tmp_path, **options):
    result.report(tmp_path / "report.html", **options)
    return Page((tmp_path / "report.html").read_text(encoding="utf-8"))


def test_every_kind_of_result_has_a_report_and_notebook_tables(tmp_path):
    results = {type(each): each for each in fixtures.own_objects() if isinstance(each, Report)}
    assert set(results) == {each for each in public_classes() if issubclass(each, Report)}
    for result in results.values():
        page = page_of(result, tmp_path, units="us")
        assert brine_thermo.__version__ in page.text and not re.search(r"\bnan\b|\bNone\b", page.text)
        assert "script" not in page.tags and all("<svg" in plot for plot in page.plots)
        assert Page(result._repr_html_()).rows[0][0] == page.rows[0][0]


def test_results_of_0_2_0_have_reports(tmp_path):
    stored = {type(each): each for each in read(fixtures.STORED / "0.2.0", "objects.pickle")}
    results = [each for each in stored.values() if isinstance(each, Report)]
    assert len(results) >= 8 and all(page_of(each, tmp_path).rows for each in results)


def test_a_report_in_us_units_has_the_inputs_the_margin_and_the_sources(tmp_path):
    brine = Brine(CaCl2=0.28).using(viscosity="grigoras2016_eq11")
    loop = pipe.size_loop(brine, T_supply=248.15, T_return=253.15, duty=351.685e3, length=304.8)
    page = page_of(loop, tmp_path, units="us")
    assert page.row("T_supply") == ["-13 °F"] and page.row("length") == ["1000 ft"]
    assert page.row("duty") == ["100 TR"]
    margin, unit = page.row("margin to first solid")[:2]
    assert (float(margin), unit) == (pytest.approx(1.8 * (248.15 - brine.freezing_point()), abs=0.01), "°F")
    assert "grigoras2016_eq11" in page.text and "Gavril" in page.text


def test_names_stay_text_and_warnings_are_kept(tmp_path):
    name = "<script>alert(1)</script> $x^$ & <b>"
    net = pipe.Network(Brine(NaCl=0.2)).tank("tank", P=2e5, T=257.5)
    net.pump(name, "tank", "a", curve=[(0.0, 12.0), (0.01, 10.5), (0.02, 6.0)])
    net.pipe(f"{name} main", "a", "tank", diameter=0.08, length=90)
    with pytest.warns(BrineWarning):
        flow = net.solve()
    for page in (page_of(flow, tmp_path, title=name), Page(flow._repr_html_())):
        assert not {"script", "b"} & page.tags and f"{name} main" in page.text
        assert flow.warnings and all(warning in page.text for warning in flow.warnings)
    assert "20 % NaCl" in page_of(flow, tmp_path).plots[0]


def test_a_report_must_be_html(tmp_path):
    with pytest.raises(BrineError, match="print it"):
        pipe.pressure_drop(Brine(), 290, mass_flow=1, diameter=0.05, length=1).report(tmp_path / "a.pdf")


@pytest.mark.parametrize(
    ("line", "heading"),
    [
        ("run examples/ice_rink.toml", "Line list"),
        ("run examples/brewery.toml", "Valve schedule"),
        ("run examples/fillet_line.toml", "Stages"),
        ("run examples/tuna_well.toml", "Loads"),
        ("pipe CaCl2=25% -T -20C --flow 5kg/s --diameter 65mm --length 50m", "Coolant"),
        ("mix NaCl=19% --batch 50kg", "Inputs"),
    ],
)
def test_commands_write_a_report_beside_their_output(line, heading, root, tmp_path, monkeypatch):
    monkeypatch.chdir(root)
    result = CliRunner().invoke(main, [*shlex.split(line), "--json", "--report", str(tmp_path / "r.html")])
    assert result.exit_code == 0 and json.loads(result.stdout), result.stderr
    assert heading in Page((tmp_path / "r.html").read_text(encoding="utf-8")).text


def run(line, *more):
    result = CliRunner().invoke(main, [*shlex.split(line), *map(str, more)])
    assert result.exit_code == 0, result.stderr
    return result.stdout


def test_a_command_s_report_has_its_title_and_what_was_typed(tmp_path):
    line = "pipe MPG=38%vol --method ashrae --supply 0F --return 9F --duty 9TR --length 90ft --exclude 1.25"
    values = json.loads(
        run(line, "--json", "--units", "us", "--title", "Dairy", "--report", tmp_path / "r.html")
    )
    page = Page((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert "Dairy" in page.text and line in page.text and str(tmp_path) not in page.text
    assert (
        "propylene glycol, inhibited" in page.text and ["propylene glycol", "38", "% by volume"] in page.rows
    )
    assert page.row("T_supply") == ["0 °F"] and page.row("exclude") == ["NPS 1.25"]
    assert values["warnings"] and all(warning in page.text for warning in values["warnings"])
    assert "needs --report" in CliRunner().invoke(main, [*shlex.split(line), "--title", "Dairy"]).stderr


def test_the_report_of_a_bath_near_its_freezing_point_warns(tmp_path):
    brine = Brine(NaCl=0.2)
    job = {"T_brine": brine.freezing_point() + 1, "T_initial": 280, "duration": 60, "h": 300}
    result = immersion.simulate(immersion.Food.named("shrimp"), immersion.Slab(0.02), brine, **job)
    assert "may be within 3 K of its first solid" in page_of(result, tmp_path).text


def test_the_report_of_a_slurry_names_the_solid_after_ice(tmp_path):
    slurry = Brine(NaCl=0.05).with_ice()
    page = page_of(pipe.pressure_drop(slurry, 269.65, mass_flow=3, diameter=0.05, length=9), tmp_path)
    eutectic = next(row for row in page.rows if row[0].startswith("next solid"))
    assert float(eutectic[1]) == pytest.approx(252.0, abs=0.3)
    assert float(page.row("margin of the bulk to it")[0]) == pytest.approx(269.65 - 252.0, abs=0.3)


def test_the_table_of_stages_takes_the_units_of_the_summary(root):
    celsius, fahrenheit = (
        float(run("run --units", units, root / "examples/fillet_line.toml").splitlines()[1].split()[-1])
        for units in ("si", "us")
    )
    assert fahrenheit == pytest.approx(32 + 1.8 * celsius, abs=0.02)
