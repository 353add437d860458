"""`--output` writes a file whole or not at all, and never over an input."""

import errno
import os
import stat
from pathlib import Path

import pytest

from recovery_cli.cli.commands import plan_files
from tests.cli.planner import files_here, flat, product, run, write_shop

TABLE = (
    "name,demand,production_rate,lot_size,unit_cost,price,setup_cost,holding_cost\ngear,8,10,80,4,10,0,0\n"
)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def solves(monkeypatch):
    """Lists the solves that start."""
    started = []
    monkeypatch.setattr(plan_files, "plan_with", lambda problem, *_: started.append(problem))
    return started


def shop_with_a_table(**changes):
    Path("products.csv").write_text(TABLE)
    Path("shop.yaml").write_text("time_unit: hour\nrecovery_cycles: 3\nproducts: products.csv\n")
    with Path("shop.yaml").open("a") as stream:
        stream.writelines(f"{key}: {value}\n" for key, value in changes.items())
    return "shop.yaml"


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("nowhere/plan.csv", "there is no folder"),
        ("shop.yaml/plan.csv", "there is no folder"),
        ("folder.csv", "it is a folder"),
        ("plan.pdf", "must end in one of .json, .csv, .xlsx, .html, .svg, .png"),
        ("x" * 300 + ".csv", "name too long"),
    ],
    ids=["no folder", "under a file", "a folder", "unknown kind", "long name"],
)
def test_a_path_that_cannot_be_written_is_reported_before_the_solve(path, cause, solves):
    Path("folder.csv").mkdir()
    result = run("plan", write_shop(), "--output", "fine.json", "--output", path)

    assert (result.exit_code, solves) == (2, [])
    assert result.stderr.startswith(f"error: {path}: ")
    assert cause in result.stderr
    assert files_here() == ["folder.csv", "shop.yaml"]


def test_more_cycles_than_a_sheet_has_columns_are_refused_before_the_solve(solves):
    result = run("plan", write_shop(recovery_cycles=17_000), "--output", "plan.xlsx")

    assert (result.exit_code, solves) == (2, [])
    assert "write .csv or .json" in result.stderr


@pytest.mark.parametrize("path", ["products.csv", "folder/../products.csv", "symbolic.csv", "hard.csv"])
@pytest.mark.parametrize("others", [[], ["other.yaml"]], ids=["alone", "batch"])
def test_the_product_table_is_not_overwritten_under_any_name(path, others, solves):
    file = shop_with_a_table()
    write_shop(file="other.yaml")
    Path("folder").mkdir()
    Path("symbolic.csv").symlink_to("products.csv")
    Path("hard.csv").hardlink_to("products.csv")
    result = run("plan", *others, file, "--output", path)

    assert (result.exit_code, solves) == (2, [])
    assert "is an input" in result.stderr
    assert Path("products.csv").read_text() == TABLE


@pytest.mark.parametrize("others", [[], ["other.yaml"]], ids=["alone", "batch"])
def test_the_table_of_a_file_with_a_fault_is_not_overwritten(others):
    write_shop(file="other.yaml")
    result = run("plan", *others, shop_with_a_table(colour="red"), "--output", "products.csv")

    assert result.exit_code == 2
    assert Path("products.csv").read_text() == TABLE


def test_a_problem_file_is_not_overwritten():
    before = Path(write_shop(file="shop.json")).read_text()
    result = run("plan", "shop.json", "--output", "shop.json")

    assert result.exit_code == 2
    assert Path("shop.json").read_text() == before


@pytest.mark.parametrize("path", ["plan.csv", "products.csv"])
def test_evaluate_overwrites_neither_the_plan_nor_the_table(path):
    run("plan", shop_with_a_table(), "--output", "plan.csv")
    before = Path(path).read_bytes()
    result = run("evaluate", "shop.yaml", "plan.csv", "--output", path)

    assert (result.exit_code, result.stdout) == (2, "")
    assert f"{path}: is an input" in result.stderr
    assert Path(path).read_bytes() == before


def test_a_full_disk_keeps_the_old_file_and_still_prints_the_plan(monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("plan.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    result = run("plan", write_shop(), "--output", "plan.csv")

    assert result.exit_code == 2
    assert result.stderr == "error: plan.csv: cannot be written: no space left on device\n"
    assert "loses $247.20" in flat(result.stdout)
    assert Path("plan.csv").read_text() == "old"
    assert files_here() == ["plan.csv", "shop.yaml"]


def test_an_earlier_output_is_replaced_through_its_link_and_keeps_its_permissions():
    Path("real.csv").write_text("old")
    Path("real.csv").chmod(0o640)
    Path("plan.csv").symlink_to("real.csv")
    run("plan", write_shop(), "--output", "plan.csv")

    assert Path("plan.csv").is_symlink()
    assert Path("real.csv").read_text().startswith("line,product")
    assert stat.S_IMODE(Path("real.csv").stat().st_mode) == 0o640


def test_without_a_plan_only_json_is_written():
    result = run("plan", write_shop(downtime=45), "--output", "plan.json", "--output", "plan.xlsx")

    assert files_here() == ["plan.json", "shop.yaml"]
    assert "plan.xlsx was not written, as there is no plan" in result.stderr


def test_bad_input_leaves_an_earlier_output_alone():
    Path("plan.json").write_text("old")
    run("plan", write_shop(product(demand="lots")), "--output", "plan.json")

    assert Path("plan.json").read_text() == "old"
