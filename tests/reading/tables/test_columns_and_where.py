"""The planner says how a table is read, with lines that the program prints."""

import re
from dataclasses import replace

import pytest

from recovery_cli.core.errors import InputError
from recovery_cli.reading.problem.loader import load
from recovery_cli.reading.problem.understanding import understand
from tests.cli.planner import run
from tests.reading import books
from tests.reading.samples import error_of
from tests.reading.tables.plants import CHANGEOVERS, ORDERS, REPAIRS, changeovers_of

PRODUCTS = "recovery_cycles: 3\ndefaults: {setup_cost: 50, holding_cost: 0.01}\nproducts: table"
STATUSES = "Order,Product,Qty,Zustand\nA,cap,5,offen\nB,lid,6,Storniert\nC,tub,7,\nD,cap,8,offen gedruckt"


def saying(problem, said):
    return problem.replace(": table", f": {{path: table, {said}}}")


def pasted(problem, message):
    """The problem file, with the last line that a message offers in place of its own."""
    key, line = re.findall(r"(\w+)(: \{path: .*\})$", message, re.MULTILINE)[-1]
    return problem.replace(f"{key}: table", key + line)


def refusal(loaded, content, problem):
    with pytest.raises(InputError) as caught:
        loaded(content, problem)
    return str(caught.value)


def orders_of(problem):
    return [(order.name, order.product, order.quantity, order.due) for order in problem.orders]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("Nr;Ware;Stück;Frist\nA;cap;5;03.03.2027", "Nr: name, ware: product, Stück: quantity, Frist: due"),
        ("Order,Product,Qty,Due,Agreed\nA,cap,5,2027-04-01,2027-03-03", "Agreed: due, Due: ignore"),
        ("Order,Product,Qty,Open qty,Due\nA,cap,5,2,2027-03-03", "Qty: quantity, Open qty: ignore"),
        ("Order,Product,Qty,Date,Date\nA,cap,5,2027-01-01,2027-03-03", "column E: due, column D: ignore"),
        ("Order,Product,Qty,Frist\nA,cap,5,3", "Frist: due (days)"),
        ("Order,Product,Qty,Frist (days)\nA,cap,5,3", "Frist (days): due"),
        ("Order,Product,Qty,Frist\n,,,days\nA,cap,5,3", "Frist: due"),
        ("Order,Product,Qty,Frist\nA,cap,5,04/03/2027 00:00", "Frist: due (dd/mm/yyyy)"),
        ("甲,乙,丙,丁\nA,cap,5,72", "column A: name, column B: product, column C: quantity, column D: due"),
    ],
)
def test_columns_say_what_a_title_means(loaded, content, columns):
    problem = loaded(content, saying(ORDERS, f"columns: {{{columns}}}"))
    assert orders_of(problem) == [("A", "cap", 5, 72)]
    assert problem.warnings == ()


def test_a_unit_that_is_not_known_is_not_dropped_in_silence(loaded):
    content = "Von,Nach,Dauer (Min.),Kosten (TEUR)\ncap,lid,30,2"
    said = "columns: {Von: from, Nach: to, Dauer (Min.): time, Kosten (TEUR): cost}"
    problem = loaded(content, saying(CHANGEOVERS, said))
    assert changeovers_of(problem) == {("cap", "lid"): (0.5, 2)}
    (warning,) = problem.warnings
    assert '"(TEUR)" is no unit that is known' in warning


def test_the_corner_of_a_matrix_can_be_said(loaded):
    content = "Nach/Von (Minuten),cap,lid\ncap,,90\nlid,30,"
    (warning,) = loaded(content, CHANGEOVERS).warnings
    assert '"Nach", "Von" and "Minuten" in the corner' in warning
    said = pasted(CHANGEOVERS, warning).replace("time, rows: from", "time (min), rows: to")
    problem = loaded(content, said)
    assert changeovers_of(problem) == {("cap", "lid"): (0.5, None), ("lid", "cap"): (1.5, None)}
    assert problem.warnings == ()


@pytest.mark.parametrize(
    ("where", "names"),
    [
        ("Zustand: OFFEN", "A"),
        ('Zustand: [offen*, ""]', "ACD"),
        ("Zustand: {not: Storniert}", "ACD"),
        ("Zustand: {not: [Storniert, Gelöscht]}, product: cap", "AD"),
        ("column D: {not: '*gedruckt*'}, Qty: [5, 6, 8]", "AB"),
    ],
)
def test_where_keeps_or_drops_rows(loaded, where, names):
    problem = loaded(STATUSES, saying(ORDERS, f"where: {{{where}}}"))
    assert "".join(order.name for order in problem.orders) == names
    assert problem.warnings == ()


def test_a_status_that_is_kept_counts_whatever_it_says(loaded):
    content = "Order,Product,Qty,Status\nA,cap,5,Invoiced\nB,cap,5,Open"
    assert [o.name for o in loaded(content, saying(ORDERS, "where: {Status: Invoiced}")).orders] == ["A"]


def test_a_mistyped_value_is_pointed_out(loaded):
    (warning,) = loaded(STATUSES, saying(ORDERS, "where: {Zustand: {not: Stornirt}}")).warnings
    assert 'no row has "Stornirt"; did you mean "storniert"?' in warning


def test_where_chooses_the_repairs_of_one_machine(loaded):
    content = "Machine,Hours\npress,2\nlathe,50\npress,9"
    warning = loaded(content, REPAIRS).warnings[0]
    problem = loaded(content, pasted(REPAIRS, warning).replace(", lathe", ""))
    assert problem.ranges[0].samples == (2, 9)
    assert not any("all count" in warning for warning in problem.warnings)


@pytest.mark.parametrize(
    ("said", "cause"),
    [
        (
            "columns: {Zustnd: status}",
            'orders.columns: table has no column "Zustnd"; did you mean "Zustand"?',
        ),
        ("where: {Zustnd: offen}", 'orders.where: table has no column "Zustnd"'),
        ("columns: {Zustand: stauts}", 'unknown key "stauts"; did you mean "status"?'),
        ("columns: {status: Zustand}", "the table's title comes first"),
        ("columns: {Qty: quantity (min)}", "wrong kind of unit"),
        ("columns: [name, product]", "must map titles to keys"),
        ("where: {Zustand: {is: offen}}", "needs the values to keep"),
        ("where: {Zustand: fertig}", "no orders below the header; where leaves out 4 rows"),
        ("colums: {}", 'unknown key "colums"; did you mean "columns"?'),
    ],
)
def test_a_fault_in_what_is_said(loaded, said, cause):
    assert cause in error_of(loaded, STATUSES, saying(ORDERS, said))


def test_another_days_export_is_read_in_the_same_way(loaded, tmp_path):
    loaded(STATUSES, saying(ORDERS, "where: {Zustand: offen}"))
    (tmp_path / "today.csv").write_text(STATUSES.replace("A,cap", "Z,cap"))
    assert [order.name for order in load(tmp_path / "shop.yaml", ["orders=today.csv"]).orders] == ["Z"]


@pytest.mark.parametrize(
    "content",
    [
        "Zlecenie;Poz;Wyrób;Ilość;Utworzono;Dostawa\n"
        "A;10;cap;5;04.01.2027;03.03.2027\nB;20;lid;60;05.01.2027;04.03.2027",
        "Carnet de commandes\nOF,Réf. article,Qté,Échéance\nA,cap,5,2027-03-03\nB,lid,60,2027-03-04",
        'Order,"What: {it} is, #1",Qty,Due\nA,cap,5,2027-03-03\nB,lid,60,2027-03-04',
        "Order,Prodcut,Qty,Due\nA,cap,5,2027-03-03\nB,lid,60,2027-03-04",
        books.xlsx(
            {
                "表": [
                    ["单号", "产品", "数量", "交期"],
                    ["A", "cap", 5, "2027-03-03"],
                    ["B", "lid", 60, "2027-03-04"],
                ]
            }
        ),
    ],
    ids=range(5),
)
def test_the_line_that_a_refusal_prints_reads_the_orders(loaded, content):
    problem = loaded(content, pasted(ORDERS, refusal(loaded, content, ORDERS)))
    assert orders_of(problem) == [("A", "cap", 5, 72), ("B", "lid", 60, 96)]


def test_the_line_that_a_refusal_prints_reads_other_tables(loaded):
    def mended(content, problem):
        return loaded(content, pasted(problem, refusal(loaded, content, problem)))

    changeovers = mended("Van,Naar,Duur (min)\ncap,lid,30\nlid,tub,90", CHANGEOVERS)
    assert changeovers_of(changeovers) == {("cap", "lid"): (0.5, None), ("lid", "tub"): (1.5, None)}
    log = "Nr;Beginn;Ende\n1;04.05.2026 08:00;04.05.2026 10:00\n2;05.05.2026 08:00;05.05.2026 17:00"
    assert mended(log, REPAIRS).ranges[0].samples == (2, 9)
    (product,) = mended("Artikel,Bedarf,Leistung,Kosten,Preis\ncap,10,200,1,2", PRODUCTS).products
    (timed,) = mended("Name,Demand,Cycle time,Unit cost,Price\ncap,10,18,1,2", PRODUCTS).products
    assert timed.production_rate == pytest.approx(200)
    assert (product.demand, product.production_rate, product.unit_cost, product.price) == (10, 200, 1, 2)


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (STATUSES, ORDERS),
        (
            "SO,Item,Material,Qty,Open qty (pcs),Ship date,Due,,Status\n1,10,cap,5,2,9,8,,New".replace(
                "Due,Due", "Due,"
            ),
            ORDERS,
        ),
        ("Order,Line,Item,Units,Due (UTC+1)\nA,1,cap,5,7\nA,2,lid,6,8", ORDERS),
        ("Order,Product,Qty,Deleted,Status\nA,cap,5,X,\nB,cap,6,,Done\nC,cap,7,,Gesperrt", ORDERS),
        (
            "Part,Annual demand,Cycle time,Setup (min),Scrap %,Cost ($),Price,Per,No\n"
            "cap,9000,18 s,30,4,1,200,100,1",
            PRODUCTS,
        ),
        ("Name,Demand low,Demand,Seconds per piece,Unit cost,Price\ncap,5,10,18,1,2", PRODUCTS),
        ("From,To,Minutes,Note\ncap,lid,30,x", CHANGEOVERS),
        ("Date,Start time,End time\n04.05.2026,08:00,10:00\n05.05.2026,17:00,10:00", REPAIRS),
        ("2 h\n9 h", REPAIRS),
        ("To/From (min),cap,lid\ncap,,30\nlid,90,", CHANGEOVERS),
    ],
)
def test_the_lines_that_check_prints_change_nothing(loaded, tmp_path, content, problem):
    before = loaded(content, problem)
    (record,) = understand(str(tmp_path / "shop.yaml")).tables
    after = loaded(content, re.sub(r"\w+: table", lambda _: record.paste, problem))
    assert replace(after, warnings=()) == replace(before, warnings=())
    assert len(after.warnings) <= len(before.warnings)


def test_a_pasted_line_leaves_a_doubt_standing(loaded):
    content = STATUSES.replace("Product", "Ware")
    problem = loaded(content, pasted(ORDERS, refusal(loaded, content, ORDERS)))
    assert any('"Storniert" in 1 row' in warning for warning in problem.warnings)


def test_check_prints_the_lines_unwrapped(loaded, tmp_path):
    loaded(STATUSES, ORDERS)
    assert run("check", str(tmp_path / "shop.yaml")).stdout.endswith(
        "\norders:\n  path: table\n  columns:\n    Order: name\n    Product: product\n    Qty: quantity\n"
        '    # Zustand: ignore\n  where:\n    # Zustand: [offen, Storniert, "", offen gedruckt]\n'
    )
