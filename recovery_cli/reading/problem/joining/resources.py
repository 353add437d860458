"""Makes one crew, material or truck of the rows that name it, and gives the materials their `deliveries`."""

from collections import Counter
from collections.abc import Callable

from recovery_cli.core.wording import quoted, suggestion
from recovery_cli.reading.files.document import Entry, Items
from recovery_cli.reading.files.findings import Findings
from recovery_cli.reading.files.sheet import FaultyCell
from recovery_cli.reading.problem.joining.rows import Joined, as_items, by_name, name_in, take_rows
from recovery_cli.reading.tables.table_row import TableRow


def join_resources(document: Entry, findings: Findings) -> bool:
    """Whether every row could be read."""
    joiners: dict[str, Callable[[list[Entry], Findings], Joined]] = {
        "crews": _crew,
        "materials": _material,
        "trucks": _truck,
    }
    for key, joiner in joiners.items():
        items = document.get(key)
        if isinstance(items, Items) and items and isinstance(items[0], TableRow):
            if (rows := take_rows(document, key, "name", findings)) is None:
                return False
            document[key] = as_items(joiner(own, findings) for own in rows.values())
    return _join_deliveries(document, findings)


def _once(rows: list[Entry], key: str, findings: Findings) -> Joined:
    """An entry with the name, and with a figure that any of the rows may give, or all alike."""
    giving = [row for row in rows if row.get(key) is not None]
    for row in giving:
        if row[key] != giving[0][key]:
            place = ":".join(giving[0].where(key))
            findings.error(
                row.where(key), key, f"{quoted(row['name'])} is listed twice, and differs at {place}"
            )
    return Joined((giving or rows)[0], ("name", key))


def _crew(rows: list[Entry], findings: Findings) -> Joined:
    """A crew with only rows for its hours has nobody at other times."""
    usual = [row for row in rows if row.get("when") is None]
    crew = _once(usual, "people", findings) if usual else Joined(rows[0], ("name",))
    crew.update({} if usual else {"people": "0"})
    crew["except"] = as_items(Joined(row, ("when", "people")) for row in rows if row.get("when") is not None)
    return crew


def _truck(rows: list[Entry], findings: Findings) -> Joined:
    truck = _once(rows, "capacity", findings)
    if giving := [row for row in rows if row.get("leaves") is not None]:
        faulty = next((row for row in giving if isinstance(row["leaves"], FaultyCell)), None)
        truck.take(
            "leaves",
            faulty or giving[0],
            "leaves",
            None if faulty else "; ".join(r["leaves"] for r in giving),
        )
    return truck


def _material(rows: list[Entry], findings: Findings) -> Joined:
    material, deliveries = _once(rows, "stock", findings), []
    for row in rows:
        if any(row.get(key) is not None for key in ("delivery", "at", "quantity")):
            deliveries.append(Joined(row, ("at", "quantity")))
            if row.get("delivery"):
                deliveries[-1].take("name", row, "delivery")
    material["deliveries"] = as_items(deliveries)
    return material


def _join_deliveries(document: Entry, findings: Findings) -> bool:
    """A purchase order with several rows becomes `PO-7/1`, `PO-7/2` and so on."""
    deliveries = take_rows(document, "deliveries", "material", findings)
    materials = document.get("materials") or Items()
    if not deliveries or not isinstance(materials, Items):
        return deliveries is not None and isinstance(materials, Items)
    materials, positions = materials.clone(), by_name(materials)
    rows = sorted((row for own in deliveries.values() for row in own), key=lambda row: row.line)
    counts, seen, names = Counter(name_in(row, "name") for row in rows), Counter[str](), {}
    for row in rows:
        if (name := name_in(row, "name")) and counts[name] > 1:
            seen[name] += 1
            names[id(row)] = f"{name}/{seen[name]}"
    for name, own in deliveries.items():
        if name not in positions:
            cause = f"{quoted(name)} is not under materials, so its deliveries are not used"
            cause += suggestion(name, positions)
            findings.warn(own[0].where("material"), "deliveries", cause, "materials have only deliveries")
            continue
        material = materials[positions[name]] = Joined(materials[positions[name]])
        listed = material.get("deliveries") or Items()
        if isinstance(listed, Items):
            listed = material["deliveries"] = listed.clone()
            for row in own:
                listed.add(Joined(row, row.keys() - {"material"}), row.line)
                listed[-1].update({"name": names[id(row)]} if id(row) in names else {})
    document["materials"] = materials
    return True
