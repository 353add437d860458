"""The manual is true: its commands print what it quotes, its examples run, and its links lead somewhere.

In a `console` block, a line that begins with `$ ` is a command: `recovery`, `cat` or `cd`, or a pipe of
them. The lines under it must follow each other in its output, blank lines aside. `...` stands for
lines that are left out or, within a line, for text that varies. A page's commands share one folder,
which starts with a copy of configs/.
"""

import glob
import os
import re
import shlex
import shutil
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import pytest

from recovery_cli import load
from tests.cli.planner import run

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in (ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)")
PATH = re.compile(r"`((?:configs|tests|recovery_cli|benchmark|scripts|docs)/[\w./-]*)`")


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return [body for kind, body in FENCE.findall(text_of(page)) if kind == language]


def pages_with(language):
    return [page for page in PAGES if blocks(page, language)]


def prose(page):
    return FENCE.sub("", text_of(page))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    (tmp_path / "docs").mkdir()
    monkeypatch.chdir(tmp_path)


@dataclass(frozen=True)
class Printed:
    code: int
    screen: str
    """Both streams, as a terminal shows them."""
    stdout: str = ""


def commands(block):
    """Each command, with the lines quoted under it."""
    before, *parts = re.split(r"^\$ ", re.sub(r"\\\n", " ", block), flags=re.MULTILINE)
    assert not before.strip(), f"output with no command:\n{before}"
    return [(command, quoted) for command, *quoted in map(str.splitlines, parts)]


def execute(command):
    printed = None
    for is_pipe, words in groupby(shlex.split(command, comments=True), "|".__eq__):
        if not is_pipe:
            printed = execute_one(*words, stdin=printed and printed.stdout)
    return printed


_of_examples = {}
"""Several pages quote one command on an example. It runs once."""


def execute_one(program, *words, stdin):
    arguments = tuple(name for word in words for name in sorted(glob.glob(word)) or [word])  # noqa: PTH207
    if program == "cd":
        os.chdir(*arguments)
        return Printed(0, "")
    if program == "cat":
        text = "".join(Path(name).read_text(encoding="utf-8") for name in arguments)
        return Printed(0, text, text)
    assert program == "recovery", f"a console block cannot run {program}"
    if arguments in _of_examples:
        return _of_examples[arguments]
    result = run(*arguments, input=stdin)
    printed = Printed(result.exit_code, result.output, result.stdout)
    files = [name for name in arguments if os.path.exists(name)]  # noqa: PTH110
    if files and all(name.startswith("configs/") for name in files) and not {"-", "--output"} & {*arguments}:
        _of_examples[arguments] = printed
    return printed


def first_missing(quoted, screen):
    """The first quoted line that is not where the quotation puts it, or None."""
    lines = [line.rstrip() for line in screen.splitlines() if line.strip()]
    places = range(len(lines))
    for line in filter(None, map(str.rstrip, quoted)):
        if line.strip() == "...":
            places = range(min(places, default=0), len(lines))
            continue
        pattern = re.compile(".*".join(map(re.escape, line.split("..."))))
        places = [at + 1 for at in places if at < len(lines) and pattern.fullmatch(lines[at])]
        if not places:
            return line
    return None


@pytest.mark.parametrize(
    ("quoted", "missing"),
    [
        (["b", "", "c in ... s"], None),
        (["a", "...", "d"], None),
        (["a", "d"], "d"),
        (["b", "...", "a"], "a"),
        (["a", "...", "a"], "a"),
        (["c in 3"], "c in 3"),
    ],
)
def test_a_quotation_keeps_its_order_and_marks_its_gaps(quoted, missing):
    assert first_missing(quoted, "a\nb\n\nc in 3 s\nd\n") == missing


@pytest.mark.parametrize("page", pages_with("console"))
def test_commands_print_what_is_quoted(page, folder):
    faults = []
    for block in blocks(page, "console"):
        for command, quoted in commands(block):
            printed = execute(command)
            shows_error = any(line.startswith("error:") for line in quoted)
            if printed.code not in ((2,) if shows_error else (0, 3)):
                faults.append(f"$ {command}\nexits with {printed.code}:\n{printed.screen}")
            elif line := first_missing(quoted, printed.screen):
                faults.append(f"$ {command}\ndoes not print, at that place:\n{line}\nbut:\n{printed.screen}")
    assert not faults, "\n\n".join(faults)


@pytest.mark.parametrize("page", PAGES)
def test_every_block_says_what_it_holds(page):
    """Output belongs in a `console` block, where it is checked."""
    assert [body.splitlines()[0] for body in blocks(page, "") + blocks(page, "text")] == []


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples_print_what_their_comments_say(page, folder, capsys):
    for example in blocks(page, "python"):
        exec(example, {})
        promised = re.findall(r"^print\(.*\)  # (.*)$", example, re.MULTILINE)
        assert (
            first_missing([line for each in promised for line in (each, "...")], capsys.readouterr().out)
            is None
        )


def whole_problems(page):
    """The `yaml` blocks that need no other file."""
    return [
        block
        for block in blocks(page, "yaml")
        if re.search(r"^time_unit:.*^products: *(#[^\n]*)?$", block, re.MULTILINE | re.DOTALL)
        and not re.search(r"\.(csv|xlsx)\b", block)
    ]


@pytest.mark.parametrize("page", [page for page in PAGES if whole_problems(page)])
def test_whole_problem_files_are_read_without_a_warning(page, folder):
    for block in whole_problems(page):
        Path("plant.yaml").write_text(block, encoding="utf-8")
        assert not load("plant.yaml").warnings


def anchors(page):
    """As GitHub makes them: a repeated heading gets a number."""
    titles = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    names = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
    return {f"{name}-{count}" if (count := names[:at].count(name)) else name for at, name in enumerate(names)}


@pytest.mark.parametrize("page", PAGES)
def test_links_and_paths_lead_somewhere(page):
    broken = [path for path in PATH.findall(prose(page)) if not (ROOT / path).exists()]
    for file, anchor in LINK.findall(prose(page)):
        target = (ROOT / page).parent / file if file else ROOT / page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{file}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) <= {file for file, _ in LINK.findall(prose("README.md"))}
