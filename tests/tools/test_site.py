"""The parts of the site's build that need no Sphinx."""

import pytest

from brine_thermo import pipe, plugin
from tests.test_architecture import PUBLIC
from tools import site

README = """# Title

| Not | [this](docs/other.md) |

## Manual

| To | Read |
|---|---|
| Get properties | [API](docs/api.md), [units](docs/input.md#files) and [a script](examples/a.py) |
| Size a loop | [Pipe](docs/pipe.md), and the [API](docs/api.md) again |
| Read again | [Pipe](docs/pipe.md) |

## Licence

| Nor | [this](docs/other.md) |
"""


def test_a_page_is_in_the_first_group_that_links_it():
    assert list(site.page_groups(README, ["docs/pipe.md"]).items()) == [
        ("Get properties", ["docs/api.md", "docs/input.md"]),
        ("Size a loop", ["docs/pipe.md"]),
    ]


def test_a_page_in_no_group_is_an_error():
    with pytest.raises(site.SiteError, match=r"does not link docs/other\.md"):
        site.page_groups(README, ["docs/api.md", "docs/other.md"])


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("../README.md#limits", "../index.md#limits"),
        ("../examples/brewery.toml", "../gallery/brewery.toml.rst"),
        ("../examples/lab_data.csv", "../files/examples/lab_data.csv.rst"),
        ("../LICENSE", "../files/LICENSE.rst"),
        ("api.md#errors", "api.md#errors"),
        ("#errors", "#errors"),
        ("images/a.png", "images/a.png"),
        ("https://example.org/a.py", "https://example.org/a.py"),
    ],
)
def test_links_lead_to_the_pages_of_the_site(target, expected):
    assert site.relink(f"See [this]({target}).", "docs/pipe.md")[0] == f"See [this]({expected})."


def test_code_is_not_taken_for_a_link():
    text = "```pycon\n>>> methods[0](T)\n```\n"
    assert site.relink(text, "README.md") == (text, set())


def test_the_manual_is_copied_with_its_sidebar_and_the_files_that_it_links(tmp_path):
    site.write_manual(tmp_path)
    front = (tmp_path / "index.md").read_text(encoding="utf-8")
    assert all(f"\ndocs/{page.name}\n" in front for page in site.ROOT.glob("docs/*.md"))
    assert (tmp_path / "files/LICENSE.rst").exists()


def test_the_reference_covers_every_public_module():
    assert set(site.MODULES) == {f"brine_thermo{name}" for name in PUBLIC}


def test_a_missing_name_or_command_is_found():
    everything = set(site.undocumented([]))
    lost = {"brine-thermo-run", "brine_thermo.pipe.size_loop"}
    assert set(site.undocumented(everything - lost)) == lost


def test_inherited_members_are_listed_only_if_they_are_ours():
    assert {"report", "rows"} <= set(site.own_members(pipe.Loop))
    assert hasattr(plugin.Pitzer, "CpE") and "CpE" not in site.own_members(plugin.Pitzer)


def test_an_example_without_its_host_is_shown_but_not_run(tmp_path, monkeypatch):
    monkeypatch.setattr(site, "find_spec", lambda name: None)
    page = "\n".join(site.gallery_page(site.ROOT / "examples/pandapipes_main.py", tmp_path))
    assert "pandapipes was not installed" in page and "import pandapipes as pp" in page


def test_an_example_that_fails_stops_the_build(tmp_path):
    (tmp_path / "broken.py").write_text("1 / 0")
    with pytest.raises(site.SiteError, match="ZeroDivisionError"):
        site.run_example(tmp_path / "broken.py", tmp_path)


def test_a_path_of_the_machine_is_found(tmp_path):
    (tmp_path / "clean.html").write_text("examples/brewery.py")
    (tmp_path / "leak.html").write_text(f"<p>{tmp_path / 'brewery.py'}</p>")
    assert site.files_with_paths(tmp_path, [str(tmp_path)]) == ["leak.html"]
